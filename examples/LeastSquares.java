import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.ejml.dense.row.NormOps_ZDRM;
import org.twrelay.ChannelEstimator;

/** The textbook's estimate of a flat channel from a known pilot p: h = Y·pᴴ / |p|². */
public class LeastSquares implements ChannelEstimator {
    private final ZMatrixRMaj correlation = new ZMatrixRMaj(1, 1);

    @Override
    public boolean estimate(Sounding sounding, ZMatrixRMaj h) {
        double energy = Math.pow(NormOps_ZDRM.normF(sounding.pilot()), 2);
        correlation.reshape(h.numRows, 1);
        CommonOps_ZDRM.multTransB(sounding.samples(), sounding.pilot(), correlation);
        for (int m = 0; m < h.numRows; m++) {
            for (int k = 0; k < h.numCols; k++) {
                h.set(m, k, correlation.getReal(m, 0) / energy, correlation.getImag(m, 0) / energy);
            }
        }
        return energy > 0;
    }
}
