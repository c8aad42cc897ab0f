using MathNet.Numerics.LinearAlgebra;

namespace Geodynamics;

/// <summary>
/// Solves for a model's scalars by Newton's method, with the fields eliminated: each residual is taken once the fields
/// have answered the scalars. The coupling is then fully implicit, and stable however small a reservoir is.
/// </summary>
/// <param name="equation">The scalars' equation.</param>
/// <param name="respond">Gives the history in which the fields of a state have answered its scalars.</param>
internal sealed class ScalarSolve(ScalarEquation equation, Func<Snapshot, History> respond)
{
    private const int MostIterations = 100;
    private const int MostHalvings = 30;

    /// <summary>A state in which the constraints that act at once are met, and the flow is solved for them.</summary>
    /// <param name="equations">The equations.</param>
    /// <param name="start">A history whose present has its flow.</param>
    /// <param name="tolerance">The relative change at which to stop.</param>
    /// <param name="respond">Solves the flow of a state anew.</param>
    public static History AtOnce(
        CoupledEquations equations,
        History start,
        double tolerance,
        Func<Snapshot, History> respond
    )
    {
        if (equations.Scalars is not { } scalars)
            return start;
        var solve = new ScalarSolve(scalars, state => respond(equations.Recast(state)));
        var instant = solve.Instant(equations, start);
        int[] idle = [.. scalars.Indices.Except(instant).Where(index => scalars.All[index].IsPlate)];
        return idle.Length == 0
            ? solve.Run(start, instant, tolerance)
            : throw new ArgumentException(
                $"The force on the plates [{scalars.NamesOf(idle)}] does not change with their speed. Check their motion."
            );
    }

    /// <summary>The constraints that their own scalars can meet while no time passes, as a plate's can.</summary>
    public int[] Instant(CoupledEquations equations, History answered)
    {
        var state = answered.Present;
        var laws = equation.Laws(answered);
        return [.. Enumerable.Range(0, laws.Length).Where(index => !equation.All[index].HasRate && Acts(index))];

        // A solve would leave its own small change in a flow that the scalar does not touch.
        bool Acts(int index)
        {
            var nudged = equations.Recast(equation.Nudged(state, index).State);
            var changed = Imbalance(nudged).SequenceEqual(Imbalance(state))
                ? answered with
                {
                    Levels = [nudged, .. answered.Levels[1..]],
                }
                : respond(nudged);
            return equation.Laws(changed)[index] != laws[index];
        }

        double[] Imbalance(Snapshot own) => equations.Momentum.Residual(equations.Tabulate(own), TimeDerivative.Steady);
    }

    /// <summary>The last answer, in which no further change of some scalars is asked for.</summary>
    /// <param name="answered">The answer to the first guess.</param>
    /// <param name="indices">The scalars to solve for.</param>
    /// <param name="tolerance">The relative change at which to stop.</param>
    public History Run(History answered, int[] indices, double tolerance)
    {
        if (indices.Length == 0)
            return answered;

        var test = new ConvergenceTest(tolerance);
        (Field At, double[] Residual, Matrix<double> Inverse)? last = null;
        try
        {
            return new DampedNewton(test, MostIterations, MostHalvings)
                .Solve(new Lazy<History>(answered), Linearise)
                .Value;
        }
        catch (ConvergenceException exception) when (test.History.Count > 0)
        {
            throw new ConvergenceException(
                $"The solve for the scalars [{equation.NamesOf(indices)}] failed. Check their Initial and their Scale. "
                    + exception.Cause,
                test.History,
                exception
            );
        }

        NewtonStep<Lazy<History>> Linearise(Lazy<History> present)
        {
            var (state, residual) = (present.Value.Present, equation.Residual(present.Value));
            var values = state.Scalars!;
            var inverse =
                last is not { } old || !equation.SlopesHold(old.At, values)
                    ? equation.Inverse(equation.Jacobian(state, residual, respond, indices), indices)
                : equation.Distance(old.At, values) <= EquationSolver.ToleranceMargin * tolerance ? old.Inverse
                : Updated(old.Inverse, values - old.At, Picked(old.Residual) - Picked(residual), values);
            last = (values, residual, inverse);
            return new ScalarStep(equation, respond, present, residual, Change, test);
        }

        // Broyden's update follows a law that bends within the step of a difference, as a power law does near rest.
        Matrix<double> Updated(Matrix<double> inverse, Field moved, Vector<double> fall, Field values)
        {
            var (step, expected) = (Picked(moved.Values), inverse * fall);
            var weighed = step.MapIndexed(
                (row, own) => own / Math.Pow(equation.Magnitude(indices[row], values.Values[indices[row]]), 2)
            );
            var product = weighed * expected;
            return product > 0 ? inverse + (step - expected).OuterProduct(weighed * inverse) / product : inverse;
        }

        Vector<double> Picked(double[] all) => CreateVector.Dense(Array.ConvertAll(indices, index => all[index]));

        Field Change(double[] residual)
        {
            var change = last!.Value.Inverse * Picked(residual);
            return equation.Of(index => Array.IndexOf(indices, index) is var row and >= 0 ? change[row] : 0);
        }
    }
}
