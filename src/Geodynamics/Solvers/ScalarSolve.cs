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
    private const int MostIterations = 50;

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
        return solve.Run(start, solve.Instant(equations, start), tolerance);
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

        Matrix<double>? inverse = null;
        var test = new ConvergenceTest(tolerance);
        var iteration = new MixedFixedPoint(Step, test)
        {
            MaximumIterations = MostIterations,
            Description = (
                $"The solve for the scalars [{equation.NamesOf(indices)}]",
                "Check their Initial and their Scale. "
            ),
        };
        iteration.Run([answered.Present.Scalars!], Linearisation.Newton);
        return answered;

        Iterate Step(IReadOnlyList<Field> unknowns, Linearisation linearisation)
        {
            var values = unknowns[0];
            if (!values.Values.SequenceEqual(answered.Present.Scalars!.Values))
                answered = respond(answered.Present.With(FieldName.Scalars, values));
            var residual = equation.Residual(answered);
            if (linearisation != Linearisation.Previous)
                inverse = equation.Inverse(equation.Jacobian(answered.Present, residual, respond, indices), indices);

            var change = inverse! * CreateVector.Dense(Array.ConvertAll(indices, index => residual[index]));
            var next = equation.Of(index =>
                values.Values[index] + (Array.IndexOf(indices, index) is var row and >= 0 ? change[row] : 0)
            );

            // The first change is always taken, or the guesses' errors would add up over the steps of a run.
            var distance = equation.Distance(values, next);
            var isPending = test.History.Count == 0 && distance > ConvergenceTest.RoundOff;
            var defect = new Defect(equation.Unknown.Noun, isPending ? Math.Max(distance, tolerance) : distance)
            {
                Noise = EquationSolver.ToleranceMargin * tolerance,
            };
            return new Iterate([next], defect);
        }
    }
}
