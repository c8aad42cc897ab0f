using System.Numerics.Tensors;

namespace FemCore.Verification;

/// <summary>
/// Compares a Jacobian with central differences. No one step suits every problem: a short one is lost in the round-off
/// of a large load, and a long one in the curvature. But only a right Jacobian agrees at any step, so many are tried.
/// </summary>
internal sealed class JacobianCheck(Func<Field, Form> residual, Field state)
{
    private const int Directions = 3;

    // A rough direction has far larger derivatives than values, so the first step is smaller than usual.
    private const double FirstStep = 1e-7;
    private const int DecadesEachWay = 20;

    // A step that agrees only a little better may do so by its own error, which would blur the report.
    private const double ClearGain = 0.5;

    private readonly Assembler assembler = new(state.Space);

    public void Run(Form jacobian, double tolerance)
    {
        var matrix = assembler.AssembleMatrix(jacobian);
        var random = new Random(1);
        for (var trial = 0; trial < Directions; trial++)
        {
            for (var column = 0; column < state.Components.Count; column++)
            {
                var values = new double[state.Values.Length];
                foreach (
                    ref var value in values.AsSpan(state.Space.Offsets[column], state.Components[column].Values.Length)
                )
                    value = 2 * random.NextDouble() - 1;
                var claimed = new Field(matrix.Multiply(values), state.Space);
                for (var row = 0; row < state.Components.Count; row++)
                    Compare(claimed.Components[row], new Field(values, state.Space), row, column, tolerance);
            }
        }
    }

    private static double Mismatch(Field claimed, Field measured)
    {
        var difference = (claimed - measured).LargestMagnitude;
        return difference == 0 ? 0 : difference / measured.LargestMagnitude;
    }

    /// <summary>Each block is compared by itself, so that a large component cannot hide a mistake in a small one.</summary>
    private void Compare(Field claimed, Field direction, int row, int column, double tolerance)
    {
        var size = state.Components[column].LargestMagnitude;
        var step = FirstStep * (size > 0 ? size : 1);
        var closest = Derivative(direction, step).Components[row];
        foreach (var decade in Enumerable.Range(1, DecadesEachWay).SelectMany(decade => new[] { decade, -decade }))
        {
            if (Mismatch(claimed, closest) <= tolerance)
                return;

            // A step that is lost altogether measures zero, which must not pass for a Jacobian of zero.
            if (
                TryDerivative(direction, step * Math.Pow(10, decade))?.Components[row]
                    is { LargestMagnitude: > 0 } measured
                && Mismatch(claimed, measured) < Math.Max(tolerance, ClearGain * Mismatch(claimed, closest))
            )
                closest = measured;
        }

        // A coupling that is zero but for rounding moves its equation by no more than the rounding of the terms.
        var rounding = ConvergenceTest.RoundOff * TermSizes().Components[row].LargestMagnitude;
        var error = (claimed - closest).LargestMagnitude;
        if (
            Mismatch(claimed, closest) <= tolerance
            || (row != column && size > 0 && error * size * FirstStep <= rounding * tolerance)
        )
            return;

        var dof = TensorPrimitives.IndexOfMaxMagnitude((claimed - closest).Values);
        var block = state.Components.Count > 1 ? Invariant($" for equation {row} by component {column}") : "";
        throw new VerificationException(
            Invariant(
                $"The Jacobian is wrong{block}. At {claimed.Space.Positions[dof]} it gives {claimed.Values[dof]:G6}, "
            )
                + Invariant($"and finite differences give {closest.Values[dof]:G6}: ")
                + Invariant(
                    $"{Mismatch(claimed, closest):0.0e+0} of the largest derivative, at the step that agrees best."
                )
        );
    }

    /// <summary>Null if the step leaves the range in which the residual is defined.</summary>
    private Field? TryDerivative(Field direction, double step)
    {
        try
        {
            return Derivative(direction, step);
        }
        catch (Exception exception) when (exception is ArithmeticException or ArgumentException)
        {
            return null;
        }
    }

    private Field Derivative(Field direction, double step) =>
        0.5 / step * (At(state.Plus(-step, direction)) - At(state.Plus(step, direction)));

    private Field At(Field field) => new(assembler.AssembleResidual(residual(field), field), state.Space);

    private Field TermSizes()
    {
        var sizes = new double[state.Values.Length];
        assembler.AddResidual(residual(state), state, new double[sizes.Length], sizes);
        return new Field(sizes, state.Space);
    }
}
