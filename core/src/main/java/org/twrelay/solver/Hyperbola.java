package org.twrelay.solver;

/**
 * One constraint in coordinates where m is the identity, with a tangent that slides along it.
 *
 * <p>In its own axes the constraint is x² - (s·y)² ≥ L², x > 0. The point at hyperbolic angle τ is L·(cosh τ, sinh τ
 * / s), and the tangent there is n·r = L with the normal n = (cosh τ, -s·sinh τ).
 */
final class Hyperbola {
    /** L, the distance of the vertex from the origin. */
    double level;
    /** s: large for a narrow hyperbola. */
    double steepness;

    double sinh;
    double cosh;
    double normalX;
    double normalY;

    private double axisX;
    private double axisY;

    /** Takes constraint i of the problem, given the Cholesky factor of m⁻¹, and puts the tangent at the vertex. */
    void set(ReducedProblem problem, int i, double inverse11, double inverse21, double inverse22) {
        double a = problem.uplink.a;
        double b = problem.u(1 - i);
        double headroom = problem.headroom[i];
        double alongX = inverse11 * a;
        double alongY = inverse21 * a + inverse22 * b;
        double acrossX = inverse11 * problem.strayX[i];
        double acrossY = inverse22 * problem.strayY[i] + inverse21 * problem.strayX[i];

        // The eigenpairs of headroom·along·alongᵀ - across·acrossᵀ, each from the form that does not cancel.
        double xx = headroom * alongX * alongX - acrossX * acrossX;
        double xy = headroom * alongX * alongY - acrossX * acrossY;
        double yy = headroom * alongY * alongY - acrossY * acrossY;
        double mean = 0.5 * (xx + yy);
        double spread = 0.5 * (xx - yy);
        double product = headroom * problem.stretch[i] * (1 / problem.mDeterminant);
        double radius = Math.sqrt(mean * mean + product);
        double larger = radius + Math.abs(mean);
        double positive = mean > 0 ? larger : product / larger;
        double longer = radius + Math.abs(spread);
        double x = spread > 0 ? longer : xy;
        double y = spread > 0 ? xy : longer;
        double unit = Math.copySign(1 / Math.sqrt(longer * longer + xy * xy), x * alongX + y * alongY);
        axisX = x * unit;
        axisY = y * unit;
        level = 1 / Math.sqrt(problem.d[i] * positive);
        steepness = Math.sqrt(product) / positive;
        touchAt(0);
    }

    void touchAt(double sinhTau) {
        sinh = sinhTau;
        cosh = Math.sqrt(1 + sinhTau * sinhTau);
        normalX = cosh * axisX + steepness * sinh * axisY;
        normalY = cosh * axisY - steepness * sinh * axisX;
    }

    /** How far along the tangent a point lies from where it touches: sinh of the angle between them, times L. */
    double slip(double x, double y) {
        return cosh * across(x, y) - sinh * along(x, y);
    }

    /** Whether a point meets the constraint, with this share of it forgiven. */
    boolean holds(double x, double y, double shortfall) {
        double along = along(x, y);
        double across = across(x, y);
        double wanted = along * Math.abs(along) * (1 + ReducedProblem.ROUNDING * steepness);
        return wanted - across * across >= level * level * (1 - shortfall);
    }

    /** Roughly the sinh τ of the hyperbola's point nearest to a point outside it. */
    double nearest(double x, double y) {
        double across = across(x, y);
        double weight = steepness * steepness;
        double footOnAsymptote = (along(x, y) * weight + Math.abs(across)) / (weight + 1);
        return Math.copySign(Math.min(Math.abs(across), Math.max(footOnAsymptote, level)), across) / level;
    }

    double touchX() {
        return level * (cosh * axisX - sinh / steepness * axisY);
    }

    double touchY() {
        return level * (cosh * axisY + sinh / steepness * axisX);
    }

    private double along(double x, double y) {
        return x * axisX + y * axisY;
    }

    private double across(double x, double y) {
        return steepness * (y * axisX - x * axisY);
    }
}
