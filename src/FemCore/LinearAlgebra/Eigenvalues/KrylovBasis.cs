using System.Numerics.Tensors;

namespace FemCore;

/// <summary>
/// Orthonormal vectors, each with its image under an operator. Adding each newest image in turn is Arnoldi's method
/// (1951).
/// </summary>
/// <param name="apply">The operator.</param>
/// <param name="weight">
/// The matrix of an inner product in which the operator is symmetric; null if there is none.
/// </param>
internal sealed class KrylovBasis(Func<double[], double[]> apply, SparseMatrix? weight)
{
    // What is left of a vector below this share, once the basis has been taken out of it, is round-off.
    private const double Dependent = 1e-13;

    // A square length this far below zero, as a share of its terms, is no round-off.
    private const double NegativeSquare = 1e-10;

    // A pass that keeps this share of a vector has lost no digits, so no further pass is needed.
    private const double KeptByCleanPass = 0.7;

    private const int MostArnoldiSteps = 500;

    public List<double[]> Vectors { get; private set; } = [];

    public List<double[]> Images { get; private set; } = [];

    /// <summary>The operator in this basis: for each image, its coefficient along each vector.</summary>
    public List<List<double>> Projection { get; } = [];

    public bool IsSymmetric => weight is not null;

    /// <summary>Whether the weight has shown that it is no inner product.</summary>
    public bool IsIndefinite { get; private set; }

    public double[] Apply(double[] vector)
    {
        Parallelism.CancellationToken.ThrowIfCancellationRequested();
        return apply(vector);
    }

    public double Length(double[] vector)
    {
        var square = TensorPrimitives.Dot<double>(vector, Weigh(vector));
        if (square < 0)
            IsIndefinite |= -square > NegativeSquare * SizeOfTerms(vector);
        return Math.Sqrt(Math.Max(square, 0));
    }

    /// <summary>Takes the basis out of a vector, in place, and returns the length that is left.</summary>
    public double Orthogonalise(double[] vector)
    {
        var first = Length(vector);
        for (var before = first; ; )
        {
            var weighted = Weigh(vector);
            var coefficients = Vectors.ConvertAll(known => TensorPrimitives.Dot<double>(known, weighted));
            for (var index = 0; index < Vectors.Count; index++)
                TensorPrimitives.MultiplyAdd(Vectors[index], -coefficients[index], vector, vector);
            var after = Length(vector);
            if (!(after > Dependent * first))
                return 0;
            if (after > KeptByCleanPass * before)
                return after;
            before = after;
        }
    }

    /// <summary>Takes over a vector, unless it lies in the basis, and returns whether it did.</summary>
    public bool Add(double[] vector)
    {
        var length = Orthogonalise(vector);
        if (length == 0)
            return false;
        TensorPrimitives.Divide(vector, length, vector);
        Append(vector, Apply(vector));
        return true;
    }

    /// <summary>
    /// Takes steps of Arnoldi's method, and now and then gives the approximate eigenpairs, one of each conjugate pair,
    /// with the lengths of their residuals. It ends once the basis holds its own images, or has grown too large.
    /// </summary>
    public IEnumerable<(RitzPair Pair, double Residual)[]> Arnoldi(double[] start, int fewestVectors)
    {
        Add(start);

        // The small eigenproblem costs the cube of its size, so it is solved ever more seldom.
        for (var size = fewestVectors; size <= fewestVectors + MostArnoldiSteps; size += size / 7)
        {
            while (Vectors.Count < size && Add([.. Images[^1]])) { }

            // Only the newest image leaves the basis.
            var remainder = Orthogonalise([.. Images[^1]]);
            var pairs = RitzPair.Within(this).Where(pair => pair.Value.Imaginary >= 0);
            yield return
            [
                .. pairs.Select(pair => (pair, remainder * double.Hypot(pair.RealPart[^1], pair.ImaginaryPart[^1]))),
            ];
            if (remainder == 0)
                yield break;
        }
    }

    /// <summary>Keeps only some orthonormal combinations of the vectors.</summary>
    public void Shrink(List<double[]> combinations)
    {
        var vectors = combinations.ConvertAll(coefficients => FemCore.Vectors.Combine(Vectors, coefficients));
        var images = combinations.ConvertAll(coefficients => FemCore.Vectors.Combine(Images, coefficients));
        Vectors = [];
        Images = [];
        Projection.Clear();
        foreach (var (vector, image) in vectors.Zip(images))
            Append(vector, image);
    }

    private void Append(double[] vector, double[] image)
    {
        var weightedVector = Weigh(vector);
        var weightedImage = Weigh(image);
        for (var index = 0; index < Images.Count; index++)
            Projection[index].Add(TensorPrimitives.Dot<double>(weightedVector, Images[index]));
        Vectors.Add(vector);
        Images.Add(image);
        Projection.Add(Vectors.ConvertAll(known => TensorPrimitives.Dot<double>(known, weightedImage)));
    }

    private double[] Weigh(double[] vector) => weight?.Multiply(vector) ?? vector;

    private double SizeOfTerms(double[] vector) =>
        weight!.MultiplyMagnitudes(vector).Zip(vector, (size, value) => size * Math.Abs(value)).Sum();
}
