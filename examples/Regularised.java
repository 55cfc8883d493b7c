import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.twrelay.Beamformer;
import org.twrelay.solver.Judge;
import org.twrelay.solver.PowerLimit;
import org.twrelay.solver.Problem;
import org.twrelay.solver.Solution;

/** Regularised inverses on both hops, with the least gain that meets both targets. */
public class Regularised implements Beamformer {
    @Override
    public boolean design(Problem problem, ZMatrixRMaj a) {
        // Each terminal's downlink carries what was heard of the other's uplink.
        ZMatrixRMaj down = inverse(problem.downlink(0), problem.downlink(1));
        ZMatrixRMaj up = inverse(problem.uplink(1), problem.uplink(0));
        CommonOps_ZDRM.transpose(up);
        CommonOps_ZDRM.mult(down, up, a);

        // 1/SINR is linear in 1/gain², so the SINRs at two gains show which gain each link needs.
        double[] once = inverseSinrs(problem, a);
        CommonOps_ZDRM.scale(Math.sqrt(0.5), 0, a);
        double[] half = inverseSinrs(problem, a);
        double gainSquared = 0;
        for (int i = 0; i < 2; i++) {
            double slope = half[i] - once[i];
            double spare = 1 / problem.target(i) - (once[i] - slope);
            if (!(spare > 0)) {
                return false;
            }
            gainSquared = Math.max(gainSquared, slope / spare);
        }
        CommonOps_ZDRM.scale(Math.sqrt(2 * gainSquared), 0, a);
        return true;
    }

    /** Xᴴ·(X·Xᴴ + D)⁻¹, for the 2×M matrix X with these rows, where D is the diagonal of X·Xᴴ. */
    private static ZMatrixRMaj inverse(double[] first, double[] second) {
        ZMatrixRMaj x = new ZMatrixRMaj(new double[][] {first, second});
        ZMatrixRMaj gram = new ZMatrixRMaj(2, 2);
        CommonOps_ZDRM.multTransB(x, x, gram);
        for (int i = 0; i < 2; i++) {
            gram.setReal(i, i, 2 * gram.getReal(i, i));
        }
        CommonOps_ZDRM.invert(gram);
        ZMatrixRMaj result = new ZMatrixRMaj(x.numCols, 2);
        CommonOps_ZDRM.multTransA(x, gram, result);
        return result;
    }

    private static double[] inverseSinrs(Problem problem, ZMatrixRMaj a) {
        Solution result = new Solution(problem.antennas());
        new Judge(problem.antennas()).judge(problem, a, PowerLimit.NONE, result);
        return new double[] {1 / result.sinr(0), 1 / result.sinr(1)};
    }
}
