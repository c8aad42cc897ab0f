using System.Numerics.Tensors;

namespace Geodynamics;

/// <summary>
/// Solves with a preconditioned operator by the generalised conjugate residual method (Eisenstat, Elman and Schultz,
/// 1983). It keeps its directions, so that each further load needs fewer new ones.
/// </summary>
/// <param name="apply">The operator.</param>
/// <param name="improve">Turns a residual into a better direction. By default it is one itself.</param>
internal sealed class ConjugateResiduals(Func<double[], double[]> apply, Func<double[], double[]>? improve = null)
{
    private const int MostSteps = 1000;

    // Beyond either limit the directions are dropped, and it starts again.
    private const int MostDirections = 800;
    private const double MostNumbers = 1e8;

    // After a step that leaves more than this share, the residual would only give the same direction again.
    private const double Stagnation = 0.999;

    // Their images are orthonormal.
    private readonly List<(double[] Direction, double[] Image)> known = [];

    /// <summary>How often the operator has been applied.</summary>
    public int Applications { get; private set; }

    /// <summary>A solution whose residual is at most a given length.</summary>
    /// <exception cref="ConvergenceException">That was not reached.</exception>
    public double[] Solve(double[] load, double tolerance)
    {
        var solution = new double[load.Length];
        double[] residual = [.. load];
        known.ForEach(Take);
        List<double> lengths = [TensorPrimitives.Norm<double>(residual)];
        while (lengths[^1] > tolerance)
        {
            if (lengths.Count > MostSteps)
                throw NotConverged(lengths);
            var isStuck = lengths.Count > 1 && lengths[^1] > Stagnation * lengths[^2];
            Take(
                Explore(isStuck ? [.. known[^1].Image] : improve?.Invoke(residual) ?? [.. residual])
                    ?? throw NotConverged(lengths)
            );
            lengths.Add(TensorPrimitives.Norm<double>(residual));
        }

        return solution;

        void Take((double[] Direction, double[] Image) pair)
        {
            var amount = TensorPrimitives.Dot<double>(pair.Image, residual);
            TensorPrimitives.MultiplyAdd(pair.Direction, amount, solution, solution);
            TensorPrimitives.MultiplyAdd(pair.Image, -amount, residual, residual);
        }
    }

    private static ConvergenceException NotConverged(List<double> lengths) =>
        new(
            "The linearised equations were not solved. They may be singular, as at a fold or at the onset of a mode.",
            lengths
        );

    /// <summary>Adds a direction, or returns null if its image is nothing new.</summary>
    private (double[], double[])? Explore(double[] direction)
    {
        if (known.Count >= Math.Min(MostDirections, MostNumbers / direction.Length))
            known.Clear();
        var image = apply(direction);
        Applications++;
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
