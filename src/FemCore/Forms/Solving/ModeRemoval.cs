using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace FemCore;

/// <summary>
/// Solves with a matrix that is singular, or nearly so, subject to one side condition for each mode. A spring on one
/// unknown for each mode makes the matrix definite; a small dense system then takes the springs off and imposes the
/// conditions.
/// </summary>
internal sealed class ModeRemoval
{
    private readonly double[][] functionals;
    private readonly int[] anchors;

    // The functionals over the unknowns, then a unit vector at each anchor; and the solutions for those.
    private readonly double[][] borders;
    private double[][] responses = [];
    private Matrix<double>? inverse;

    public ModeRemoval(List<(Field Mode, double[] Functional)> modes, Unknowns unknowns)
    {
        functionals = [.. modes.Select(entry => entry.Functional)];
        anchors = ChooseAnchors([.. modes.Select(entry => unknowns.Select(entry.Mode.Values))]);
        borders =
        [
            .. functionals.Select(functional => unknowns.Gather(functional)),
            .. anchors.Select(_ => new double[unknowns.Count]),
        ];
        for (var mode = 0; mode < anchors.Length; mode++)
            borders[anchors.Length + mode][anchors[mode]] = 1;
    }

    /// <summary>Factorises the matrix with its springs, which are written into it.</summary>
    public void Factorise(Factorisation factorisation, SparseMatrix matrix, ProcessGroup processes)
    {
        var springs = new double[anchors.Length];
        foreach (var (mode, anchor) in anchors.Index())
        {
            if (matrix.Pattern.IndexOf(anchor, anchor) is var entry and >= 0)
                matrix.ValueArray[entry] += springs[mode] =
                    matrix.ValueArray[entry] != 0 ? matrix.ValueArray[entry] : 1;
        }

        processes.Sum(springs);
        factorisation.Factorise(matrix);
        if (anchors.Length == 0)
            return;
        responses = Array.ConvertAll(borders, border => factorisation.Solve(border, new double[border.Length]));
        var small = Matrix<double>.Build.Dense(borders.Length, borders.Length, (i, j) =>
            TensorPrimitives.Dot<double>(borders[i], responses[j])
        );
        var scales = Matrix<double>.Build.DenseDiagonal(borders.Length, borders.Length, i =>
            1 / Math.Sqrt(Math.Abs(small[i, i]))
        );
        for (var mode = 0; mode < anchors.Length; mode++)
            small[anchors.Length + mode, anchors.Length + mode] -= 1 / springs[mode];
        inverse = scales * (scales * small * scales).Inverse() * scales;
    }

    /// <summary>
    /// Turns the solution with springs into the correction after which the state meets the side conditions.
    /// </summary>
    /// <param name="correction">The solution with springs.</param>
    /// <param name="state">The state, or null for one that meets the conditions already.</param>
    /// <param name="load">What was solved for. It loses the part that would drive the modes.</param>
    /// <returns>The size of the solution with springs, or 0 if there are no modes.</returns>
    public double Adjust(double[] correction, Field? state, double[] load)
    {
        if (inverse is null)
            return 0;
        var size = Vectors.LargestMagnitude(correction);
        var violations = Vector<double>.Build.Dense(borders.Length, i =>
            TensorPrimitives.Dot<double>(borders[i], correction)
        );
        for (var i = 0; state is not null && i < functionals.Length; i++)
            violations[i] += TensorPrimitives.Dot<double>(functionals[i], state.Values);
        var multipliers = inverse * violations;
        for (var i = 0; i < borders.Length; i++)
            TensorPrimitives.MultiplyAdd(responses[i], -multipliers[i], correction, correction);
        for (var i = 0; i < functionals.Length; i++)
            TensorPrimitives.MultiplyAdd(borders[i], -multipliers[i], load, load);
        return size;
    }

    /// <summary>Gaussian elimination with pivoting, which finds unknowns that together hold every mode.</summary>
    private static int[] ChooseAnchors(double[][] modes)
    {
        var anchors = new int[modes.Length];
        for (var index = 0; index < modes.Length; index++)
        {
            var mode = modes[index];
            var anchor = anchors[index] = TensorPrimitives.IndexOfMaxMagnitude(modes[index]);
            if (anchor < 0 || mode[anchor] == 0)
                throw new ArgumentException(
                    "A mode to remove is zero at all free dofs, or repeats another.",
                    nameof(modes)
                );
            foreach (var later in modes[(index + 1)..])
                TensorPrimitives.MultiplyAdd(mode, -later[anchor] / mode[anchor], later, later);
        }

        return anchors;
    }
}
