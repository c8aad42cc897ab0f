using System.Numerics.Tensors;

namespace Geodynamics;

/// <summary>Newton's method on the coupled steady equations. It lands on the nearest state, stable or not.</summary>
internal static class NewtonSearch
{
    // Each linear solve gains at least the first share, and at most the second, which its differences can resolve.
    private const double LoosestSolve = 0.03;
    private const double TightestSolve = 1e-4;
    private const int MostHalvings = 8;

    /// <summary>The steady state, or null if a step gains nothing or so many do not suffice.</summary>
    /// <param name="equations">The equations, whose factors it replaces.</param>
    /// <param name="state">The guess, which meets the boundary conditions.</param>
    /// <param name="tolerance">The relative change at which to stop.</param>
    /// <param name="mostSteps">The limit on the steps.</param>
    /// <param name="report">Is told the relative change that plain corrections would make, before each step.</param>
    public static Snapshot? Run(
        CoupledEquations equations,
        Snapshot state,
        double tolerance,
        int mostSteps,
        Action<double> report
    )
    {
        for (var count = 0; count < mostSteps; count++)
        {
            var jacobian = new SteadyJacobian(equations, state);
            var change = jacobian.Packing.Largest(jacobian.Residual);
            report(change);
            if (change < tolerance)
                return jacobian.Moved(state, 1, jacobian.Residual);
            var length = TensorPrimitives.Norm<double>(jacobian.Residual);
            var reduction = Math.Clamp(Math.Max(change, 0.1 * tolerance / change), TightestSolve, LoosestSolve);
            var step = new ConjugateResiduals(jacobian.Times).Solve(jacobian.Residual, reduction * length);
            if (SearchLine(jacobian, step, length) is not { } next)
                return null;
            state = next;
        }

        return null;
    }

    private static Snapshot? SearchLine(SteadyJacobian jacobian, double[] step, double length)
    {
        for (var halvings = 0; halvings <= MostHalvings; halvings++)
        {
            var share = Math.ScaleB(1, -halvings);
            var trial = jacobian.Moved(jacobian.State, share, step);
            try
            {
                if (TensorPrimitives.Norm<double>(jacobian.ResidualAt(trial)) < (1 - share / 10) * length)
                    return trial;
            }
            catch (ArithmeticException) when (halvings < MostHalvings)
            {
                // A long step may leave the range of a law.
            }
        }

        return null;
    }
}
