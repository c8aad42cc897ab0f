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

    // The functionals over the unknowns, then a unit vector at each anchor; and the solutions for those.
    private readonly double[][] borders;
    private readonly double[][] responses;
    private readonly Matrix<double>? inverse;

    /// <summary>Prepares to solve with the factors of a matrix that has some springs.</summary>
    public ModeRemoval(Unknowns unknowns, Factorisation factorisation, Spring[] springs)
    {
        functionals = [.. unknowns.Modes.Select(entry => entry.Functional)];
        borders =
        [
            .. functionals.Select(functional => unknowns.Gather(functional)),
            .. springs.Select(_ => new double[unknowns.Count]),
        ];
        foreach (var (mode, spring) in springs.Index())
            borders[springs.Length + mode][spring.Anchor] = 1;
        responses = Array.ConvertAll(borders, border => factorisation.Solve(border, new double[border.Length]));
        if (springs.Length == 0)
            return;

        var small = Matrix<double>.Build.Dense(borders.Length, borders.Length, (i, j) =>
            TensorPrimitives.Dot<double>(borders[i], responses[j])
        );
        var scales = Matrix<double>.Build.DenseDiagonal(borders.Length, borders.Length, i =>
            1 / Math.Sqrt(Math.Abs(small[i, i]))
        );
        foreach (var (mode, spring) in springs.Index())
            small[springs.Length + mode, springs.Length + mode] -= 1 / spring.Stiffness;
        inverse = scales * (scales * small * scales).Inverse() * scales;
    }

    /// <summary>Writes a spring for each mode into a matrix.</summary>
    public static Spring[] AddSprings(SparseMatrix matrix, Unknowns unknowns, ProcessGroup processes)
    {
        var anchors = ChooseAnchors(unknowns);
        var stiffnesses = new double[anchors.Length];
        foreach (var (mode, anchor) in anchors.Index())
        {
            if (matrix.Pattern.IndexOf(anchor, anchor) is not (var entry and >= 0))
                continue;
            stiffnesses[mode] = matrix.ValueArray[entry] != 0 ? matrix.ValueArray[entry] : 1;
            matrix.ValueArray[entry] += stiffnesses[mode];
        }

        processes.Sum(stiffnesses);
        return [.. anchors.Zip(stiffnesses, (anchor, stiffness) => new Spring(anchor, stiffness))];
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
    public static int[] ChooseAnchors(Unknowns unknowns)
    {
        double[][] modes = [.. unknowns.Modes.Select(entry => unknowns.Select(entry.Mode.Values))];
        var anchors = new int[modes.Length];
        for (var index = 0; index < modes.Length; index++)
        {
            var mode = modes[index];
            var anchor = anchors[index] = TensorPrimitives.IndexOfMaxMagnitude(modes[index]);
            if (anchor < 0 || mode[anchor] == 0)
                throw new ArgumentException(
                    "A mode to remove is zero at all free dofs, or repeats another.",
                    nameof(unknowns)
                );
            foreach (var later in modes[(index + 1)..])
                TensorPrimitives.MultiplyAdd(mode, -later[anchor] / mode[anchor], later, later);
        }

        return anchors;
    }

    internal readonly record struct Spring(int Anchor, double Stiffness);
}
