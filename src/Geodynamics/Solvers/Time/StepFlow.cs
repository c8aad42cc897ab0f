namespace Geodynamics;

/// <summary>
/// Solves the flow of a time step. A <see cref="Restraint"/> acts on the flow's departure from an expected one, at first
/// the last step's, and makes a long step lag. So a few corrections bring the expected flow close to the solved one.
/// </summary>
internal sealed class StepFlow(Step step, IReadOnlyList<StepPart> parts, EquationSolver solver)
{
    // Any expected flow gives a step of second order, so these corrections need not converge.
    private const int MostRenewals = 6;

    private readonly CoupledEquations equations = step.Equations;
    private readonly MomentumEquation momentum = step.Equations.Momentum;
    private readonly double tolerance = step.Options.Tolerance;

    /// <summary>The state with its flow, and the residual on which that was accepted.</summary>
    public (Snapshot State, double Residual) Solve(Snapshot guess)
    {
        // A strongly nonlinear flow costs too much to be solved twice.
        if (equations.Convergence is { } convergence)
            return new FlowSolve(equations, convergence, guess, Linearisation.Newton).Run();

        var (solved, residual) = Converge(guess, isFinal: guess.OnSurface is null);
        var better = Renewed(solved);
        if (better is not null || residual is null)
            (solved, residual) = Converge(better ?? solved, isFinal: true);
        return (solved, residual!.Value);
    }

    /// <summary>The same after a small change. The restraints stay, so that the flow follows that change smoothly.</summary>
    public (Snapshot State, double Residual) SolveAgain(Snapshot guess)
    {
        if (equations.Convergence is not null)
            return Solve(guess);
        var (solved, residual) = Converge(guess, isFinal: true);
        return (solved, residual!.Value);
    }

    /// <summary>
    /// New factors solve a linear flow in one correction. Only a final flow needs a second to show that, and any other
    /// then has no residual.
    /// </summary>
    private (Snapshot State, double? Residual) Converge(Snapshot guess, bool isFinal)
    {
        var isTrusted = false;
        var solved = solver.Solve([momentum], guess, storage: 0, tolerance, (_, state, linearisation) =>
        {
            var (next, defect) = Correct(state, linearisation);
            isTrusted = !isFinal && linearisation != Linearisation.Previous && momentum.IsLinear;
            return (
                next,
                isTrusted ? new Defect(defect.Component, Change: 0) : defect with { ResidualLimit = tolerance }
            );
        });
        return (solved, isTrusted ? null : momentum.LatestResidual);
    }

    private (Snapshot State, Defect Defect) Correct(Snapshot state, Linearisation linearisation) =>
        solver.Correct(momentum, equations.Tabulate(state), TimeDerivative.Steady, linearisation);

    /// <summary>A state that expects about its own flow, or null if the solved one does so already.</summary>
    private Snapshot? Renewed(Snapshot solved)
    {
        var expecting = Expecting(solved);
        if (expecting == solved)
            return null;

        var mixing = new AndersonMixing(MostRenewals);
        for (var count = 0; count < MostRenewals; count++)
        {
            var (next, defect) = Correct(expecting, Linearisation.Previous);
            if (defect.Change < Math.Sqrt(tolerance))
                return count == 0 ? null : next;
            expecting = Expecting(next.With(FieldName.Flow, mixing.Next([expecting.Flow], [next.Flow])[0]));
        }

        return expecting;
    }

    private Snapshot Expecting(Snapshot state) => parts.Aggregate(state, (sofar, part) => part.Expecting(step, sofar));
}
