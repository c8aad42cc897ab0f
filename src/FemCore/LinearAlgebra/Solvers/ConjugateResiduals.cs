using System.Numerics.Tensors;

namespace FemCore;

/// <summary>A linear operator, which returns a new array.</summary>
internal delegate double[] LinearMap(ReadOnlySpan<double> vector);

/// <summary>A search direction for a residual, and its image under the operator, as new arrays.</summary>
internal delegate (double[] Direction, double[] Image) DirectionSearch(ReadOnlySpan<double> residual);

/// <summary>
/// The generalised conjugate residual method, GCR (Eisenstat, Elman and Schultz, 1983). Its preconditioner may change
/// from step to step. It keeps its directions, so that each further load needs fewer new ones.
/// </summary>
/// <param name="search">Gives each new direction.</param>
internal sealed class ConjugateResiduals(DirectionSearch search)
{
    // The images that are kept hold at most so many numbers. Beyond that they are dropped, and it starts again.
    private const double MostNumbers = 1e8;

    // After a step that leaves more than this share, the residual would only give the same direction again.
    private const double Stagnation = 0.999;

    // Their images are orthonormal.
    private readonly List<(double[] Direction, double[] Image)> known = [];

    /// <summary>The limit on the new directions of one solve, and on those that are kept.</summary>
    public int MostSteps { get; init; } = 1000;

    /// <summary>How often the operator has been applied.</summary>
    public int Applications { get; private set; }

    /// <summary>The method for an operator, with a preconditioner on its right if there is one.</summary>
    public static ConjugateResiduals For(LinearMap apply, LinearMap? precondition = null) =>
        new(residual =>
        {
            var direction = precondition?.Invoke(residual) ?? [.. residual];
            return (direction, apply(direction));
        });

    /// <summary>A solution whose residual is below a share of the load.</summary>
    /// <exception cref="ConvergenceException">That was not reached.</exception>
    public double[] Solve(ReadOnlySpan<double> load, double tolerance)
    {
        var test = new ConvergenceTest(tolerance);
        var solution = new double[load.Length];
        Reduce([.. load], solution, test);
        return test.IsMet
            ? solution
            : throw test.Failure(
                "The linearised equations were not solved. They may be singular, as at a fold or at the onset of a mode."
            );
    }

    /// <summary>Adds to a solution and takes from its residual, until a test is met or no new direction is left.</summary>
    public void Reduce(double[] residual, double[] solution, ConvergenceTest test)
    {
        var load = Math.Max(TensorPrimitives.Norm<double>(residual), double.Epsilon);
        known.ForEach(Take);
        var isStuck = false;
        var left = Record();
        for (var step = 0; step < MostSteps && !test.IsMet; step++)
        {
            if (Explore(isStuck ? known[^1].Image : residual) is not { } pair)
                return;

            Take(pair);
            var before = left;
            left = Record();
            isStuck = left > Stagnation * before;
        }

        double Record() => test.Record(new Defect("the solution", TensorPrimitives.Norm<double>(residual) / load));

        void Take((double[] Direction, double[] Image) pair)
        {
            var amount = TensorPrimitives.Dot<double>(pair.Image, residual);
            TensorPrimitives.MultiplyAdd(pair.Direction, amount, solution, solution);
            TensorPrimitives.MultiplyAdd(pair.Image, -amount, residual, residual);
        }
    }

    /// <summary>Adds a direction, or returns null if its image is nothing new.</summary>
    private (double[], double[])? Explore(double[] residual)
    {
        var (direction, image) = search(residual);
        Applications++;
        if (known.Count >= Math.Min(MostSteps, MostNumbers / image.Length))
            known.Clear();
        foreach (var earlier in known)
        {
            var overlap = TensorPrimitives.Dot<double>(earlier.Image, image);
            TensorPrimitives.MultiplyAdd(earlier.Image, -overlap, image, image);
            TensorPrimitives.MultiplyAdd(earlier.Direction, -overlap, direction, direction);
        }

        var length = TensorPrimitives.Norm<double>(image);
        if (!(length > 0 && double.IsFinite(length)))
            return null;

        TensorPrimitives.Divide(image, length, image);
        TensorPrimitives.Divide(direction, length, direction);
        known.Add((direction, image));
        return known[^1];
    }
}
