package org.twrelay.internal.dsp;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Modified Gram-Schmidt orthogonalisation with pivoting. It allocates, so it is for tables that are made once. */
public final class GramSchmidt {
    private GramSchmidt() {}

    /** An orthonormal basis of the vectors' span, less the directions in which they have under this much energy. */
    public static double[][] orthonormal(double[][] vectors, double leastEnergy) {
        List<double[]> rest =
                new ArrayList<>(Stream.of(vectors).map(double[]::clone).toList());
        List<double[]> basis = new ArrayList<>();
        while (!rest.isEmpty()) {
            double[] longest = Collections.max(rest, Comparator.comparingDouble(ComplexVectors::energy));
            if (ComplexVectors.energy(longest) < leastEnergy) {
                break;
            }
            rest.remove(longest);
            ComplexVectors.normalise(longest);
            rest.forEach(other -> ComplexVectors.removeAlong(longest, other));
            basis.add(longest);
        }
        return basis.toArray(double[][]::new);
    }
}
