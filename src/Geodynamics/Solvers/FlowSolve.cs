namespace Geodynamics;

/// <summary>
/// Iterates a strongly nonlinear flow, and the pressure that its laws read, until the residual is small. Every new
/// matrix is a tempered Newton matrix, which gains steadily from afar. Near the solution, Anderson's mixing also
/// supplies the coupling to the pressure that the matrix lacks.
/// </summary>
/// <param name="equations">The equations.</param>
/// <param name="options">How far to iterate.</param>
/// <param name="guess">The start.</param>
/// <param name="first">Picard's matrix for a rough start, and Newton's for a close one.</param>
internal sealed class FlowSolve(
    CoupledEquations equations,
    FlowConvergence options,
    Snapshot guess,
    Linearisation first
)
{
    // The matrix does not know that friction follows the pressure, so whole changes of it would keep faults switching.
    private const double PressureDamping = 0.4;

    // A flow that is further than this from its solution says nothing of the pressure.
    private const double PressureResidual = 0.2;

    // A residual that has grown this far beyond the best one is no longer on its way to the solution.
    private const double Straying = 10;

    private readonly ConvergenceTest test = new(options.Residual);
    private bool hasStrayed;
    private (Snapshot State, double Residual) latest;
    private (Snapshot State, double Residual) best = (guess, double.PositiveInfinity);

    /// <summary>The flow of a state that has none yet, or a poor one, and its residual.</summary>
    public static (Snapshot State, double Residual) FromAfar(
        CoupledEquations equations,
        Snapshot start,
        double tolerance = StokesSolver.NonlinearTolerance
    )
    {
        if (equations.Domain.Kinematic is not null)
            return (start, 0);
        if (start.Pressure?.LargestMagnitude == 0)
            start = start.With(
                FieldName.Pressure,
                equations.Tabulate(start).LithostaticPressure.TransferTo(start.Pressure.Space)
            );
        start = equations.Momentum.LeaveRest(equations.Tabulate(start));
        if (equations.Convergence is { } convergence)
            return new FlowSolve(equations, convergence, start, Linearisation.Picard).Run();

        try
        {
            return Solve(equations, start, tolerance);
        }
        catch (ConvergenceException) when (equations.Laws.Viscosity is not null)
        {
            // This iteration is slower on a mild law, but copes with more.
            return new FlowSolve(equations, new FlowConvergence(), start, Linearisation.Picard).Run();
        }
    }

    /// <summary>
    /// The same for a mild law. The Stokes solver follows the strain rate that it hands to the viscosity. A law that
    /// reads anything else of the flow needs a new table in each iteration.
    /// </summary>
    public static (Snapshot State, double Residual) Solve(
        CoupledEquations equations,
        Snapshot start,
        double tolerance = StokesSolver.NonlinearTolerance
    )
    {
        var table = equations.Tabulate(start);
        var (state, residual) = equations.Momentum.HasLoadThatReadsFlow(table)
            ? (start, 0)
            : equations.Momentum.Solve(table, tolerance);
        return table.HasReadFlow
            ? new FlowSolve(equations, new FlowConvergence { Residual = tolerance }, state, Linearisation.Picard).Run()
            : (state, residual);
    }

    /// <summary>The residual of any state, with Picard's matrix.</summary>
    public static double ResidualOf(CoupledEquations equations, Snapshot state)
    {
        var table = equations.Tabulate(state);
        equations.Momentum.Correct(table, TimeDerivative.Steady, Linearisation.Picard);
        var ofPressure = equations.Pressure?.Change(state.Pressure!, equations.Pressure.Balancing(table)) ?? 0;
        return Math.Max(equations.Momentum.LatestResidual, ofPressure);
    }

    /// <summary>The iterate that has met the test, or else the best if that is accepted, with its own residual.</summary>
    /// <exception cref="ConvergenceException">There is neither.</exception>
    public (Snapshot State, double Residual) Run()
    {
        const string Advice =
            "Regularise the plasticity, take shorter elastic steps, or set an AcceptedResidual in the model's Convergence. ";
        var iteration = new MixedFixedPoint(Step, test)
        {
            MaximumIterations = options.MaximumIterations,
            Description = (FlowCorrection.Description.Subject, FlowCorrection.Description.Advice + Advice),
        };
        try
        {
            iteration.Run(Unknowns(guess), Linearisation.Picard);
            return latest;
        }
        catch (ConvergenceException) when (best.Residual <= options.AcceptedResidual)
        {
            return best;
        }
    }

    private static Field[] Unknowns(Snapshot state) =>
        state.Pressure is null ? [state.Flow] : [state.Flow, state.Pressure];

    /// <summary>Corrects the flow and then the pressure, and notes the residual of the state before.</summary>
    private Iterate Step(IReadOnlyList<Field> unknowns, Linearisation linearisation)
    {
        var momentum = equations.Momentum;
        var state = guess.Map(name =>
            name == FieldName.Flow ? unknowns[0]
            : name == FieldName.Pressure ? unknowns[1]
            : guess[name]
        );
        state = state.With(FieldName.Flow, momentum.Constrain(equations.Tabulate(state)));
        var table = equations.Tabulate(state);

        // Newton's matrix lacks the penalty's derivative, and may lead away from the solution. Picard's leads back,
        // and must do so all the way, or the two would take turns for ever.
        hasStrayed = latest.Residual > (hasStrayed ? 1 : Straying) * best.Residual;
        var start =
            test.History.Count == 0 ? first
            : hasStrayed && linearisation == Linearisation.Picard ? Linearisation.Picard
            : Linearisation.Previous;
        var (flow, defect) =
            linearisation == Linearisation.Previous
                ? momentum.Correct(table, TimeDerivative.Steady, linearisation)
                : momentum.CorrectTempered(table, start);
        var residual = momentum.LatestResidual;
        var next = state.With(FieldName.Flow, flow);
        var pressureChange = 0.0;
        if (equations.Pressure is { } equation && residual <= PressureResidual)
        {
            var pressure = equation.Balancing(equations.Tabulate(next));
            var share = linearisation == Linearisation.Picard ? PressureDamping : 1;
            pressureChange = equation.Change(state.Pressure!, pressure);
            next = next.With(FieldName.Pressure, state.Pressure!.Plus(share, pressure - state.Pressure));
        }

        latest = (state, Math.Max(residual, pressureChange));
        best = latest.Residual < best.Residual ? latest : best;
        return new Iterate(
            Unknowns(next),
            defect with
            {
                Change = residual,
            },
            new Defect("the pressure", pressureChange)
        );
    }
}
