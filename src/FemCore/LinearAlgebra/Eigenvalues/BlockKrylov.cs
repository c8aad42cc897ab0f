using System.Numerics.Tensors;

namespace FemCore;

/// <summary>
/// Finds the largest eigenvalues of an operator. Each step adds the residuals of the best approximations to the basis,
/// which spans a block Krylov space; a full basis shrinks to those approximations.
/// </summary>
internal sealed class BlockKrylov(KrylovBasis basis, int size, int count)
{
    // Vectors beyond the wanted ones keep a close neighbour from slowing the last, or from passing for it.
    private const int Spare = 2;

    // In blocks: the basis that is kept, and the size at which it shrinks. A small block gets more room.
    private const int KeptBlocks = 3;
    private const int MostBlocks = 8;
    private const int SmallestBlockForRoom = 8;

    // An eigenvalue of the operator below this share of the largest is round-off, and stands for an infinite λ.
    private const double Infinite = 1e-14;

    public static double Bytes(int size, int count) =>
        2.0 * sizeof(double) * size * Math.Min(size, (MostBlocks + KeptBlocks) * Room(count));

    /// <summary>The pairs with their full vectors, or null if the basis has no inner product.</summary>
    public List<RitzPair>? Run(double tolerance, int maximumIterations)
    {
        Start();
        var test = new ConvergenceTest(tolerance);
        while (!basis.IsIndefinite)
        {
            var pairs = basis.Vectors.Count == 0 ? [] : RitzPair.Within(basis);
            var finite = pairs.Count(pair => pair.Value.Magnitude > Infinite * pairs[0].Value.Magnitude);
            // An indefinite weight can also give a vector no length at all.
            if (finite < count && basis.IsSymmetric)
                return null;
            if (finite < count)
                throw new ArgumentException(
                    Invariant($"{count} eigenvalues were wanted, but only {finite} are finite to working precision. ")
                        + "M may have too low a rank, or the shift may be nearly singular."
                );
            var residuals = pairs.Take(Math.Min(finite, count + Spare)).Select(Residual).ToList();
            test.Record([
                .. residuals.Take(count).Select((each, index) => new Defect(Invariant($"mode {index}"), each.Size)),
            ]);
            if (test.IsMet && !basis.IsIndefinite)
                return [.. pairs.Take(count).Select(InFull)];
            if (test.History.Count >= maximumIterations)
                throw test.Failure(
                    Invariant($"The eigenproblem did not converge to {tolerance:0.#e+0} in {maximumIterations} steps. ")
                        + "A shift nearer to the wanted eigenvalues would set them further apart."
                );
            if (basis.Vectors.Count >= MostBlocks * Room(count))
                basis.Shrink(Orthonormal(pairs.Take(KeptBlocks * Room(count))));
            foreach (
                var part in residuals
                    .Where(residual => residual.Size > tolerance)
                    .SelectMany(residual => residual.Parts)
            )
                basis.Add(part);
        }

        return null;
    }

    private static int Room(int count) => Math.Max(count + Spare, SmallestBlockForRoom);

    private static List<double[]> Orthonormal(IEnumerable<RitzPair> pairs)
    {
        var small = new KrylovBasis(vector => vector, weight: null);
        foreach (var pair in pairs.Where(pair => pair.Value.Imaginary >= 0))
        {
            small.Add([.. pair.RealPart]);
            small.Add([.. pair.ImaginaryPart]);
        }

        return small.Vectors;
    }

    /// <summary>
    /// Two applications of the operator remove from noise what belongs to infinite eigenvalues, even those of a saddle
    /// point. The noise is made orthogonal in between, or the largest eigenvalue would drown the others.
    /// </summary>
    private void Start()
    {
        for (var index = 0; index < Math.Min(size, count + Spare); index++)
        {
            var image = basis.Apply(Probe.Noise(size, seed: index));
            if (basis.Orthogonalise(image) is var length and > 0)
            {
                TensorPrimitives.Divide(image, length, image);
                // An operator that turns its vectors may lead back into the basis.
                if (!basis.Add(basis.Apply(image)))
                    basis.Add(image);
            }
        }
    }

    /// <summary>The part of a pair's image that leaves the basis, and its size relative to the eigenvalue.</summary>
    private (double[][] Parts, double Size) Residual(RitzPair pair)
    {
        double[][] coefficients = pair.IsReal ? [pair.RealPart] : [pair.RealPart, pair.ImaginaryPart];
        var parts = Array.ConvertAll(coefficients, part => Vectors.Combine(basis.Images, part));
        return (parts, parts.Select(basis.Orthogonalise).Aggregate(double.Hypot) / pair.Value.Magnitude);
    }

    /// <summary>The image is the better vector, since it has nothing of the null space of M.</summary>
    private RitzPair InFull(RitzPair pair)
    {
        var real = Vectors.Combine(basis.Images, pair.RealPart);
        var imaginary = Vectors.Combine(basis.Images, pair.ImaginaryPart);
        var length = double.Hypot(basis.Length(real), basis.Length(imaginary));

        // The largest entry is made positive, so that a mode looks the same with any solver.
        var divisor = Math.CopySign(length, TensorPrimitives.MaxMagnitude<double>(real));
        TensorPrimitives.Divide(real, divisor, real);
        TensorPrimitives.Divide(imaginary, divisor, imaginary);
        return new RitzPair(pair.Value, real, imaginary);
    }
}
