namespace Geodynamics;

/// <summary>
/// Iterates a strongly nonlinear flow, and the pressure that its laws read, until the residual is small. Each round
/// factorises a tempered Newton matrix, which gains steadily from afar. Near the solution, further steps reuse those
/// factors under Anderson's mixing, which also supplies the coupling to the pressure that the matrix lacks.
/// </summary>
internal sealed class FlowIteration(CoupledEquations equations, FlowConvergence options)
{
    private const int MixingDepth = 30;

    // Mixing is tried below this residual. It goes on while it halves the residual within so many steps, and never once
    // that has doubled.
    private const double MixedResidual = 0.03;
    private const int Patience = 6;

    // After so many rounds without a new best, the steps swing, and only this share of each is taken.
    private const int RoundsBeforeDamping = 10;
    private const double Damping = 0.5;

    // The matrix does not know that friction follows the pressure, so whole changes of it would keep faults switching.
    private const double PressureDamping = 0.4;

    // A flow that is further than this from its solution says nothing of the pressure.
    private const double PressureResidual = 0.2;

    private readonly MomentumEquation momentum = equations.Momentum;
    private readonly List<double> residuals = [];
    private (Snapshot? State, double Residual) best = (null, double.PositiveInfinity);
    private double power;
    private double noise;

    private bool IsDone => best.Residual <= options.Residual || residuals.Count >= options.MaximumIterations;

    /// <summary>The flow of a run's first state, and its residual if it was iterated by that.</summary>
    public static (Snapshot State, double Residual) Begin(CoupledEquations equations, Snapshot start)
    {
        if (start.Pressure?.Size() == 0)
            start = start.With(
                FieldName.Pressure,
                equations.Tabulate(start).LithostaticPressure.TransferTo(start.Pressure.Space)
            );
        if (equations.Convergence is { } convergence)
            return new FlowIteration(equations, convergence).Solve(start, Linearisation.Picard);
        try
        {
            return (start.With(FieldName.Flow, equations.Momentum.Solve(equations.Tabulate(start))), 0);
        }
        catch (ConvergenceException) when (equations.Laws.Viscosity is not null)
        {
            // This iteration is slower on a mild law, but copes with more, and names its residual if it fails too.
            return new FlowIteration(equations, new FlowConvergence()).Solve(start, Linearisation.Picard);
        }
    }

    /// <summary>That of a state, with Picard's matrix.</summary>
    public static double Residual(CoupledEquations equations, Snapshot state)
    {
        var iteration = new FlowIteration(equations, new FlowConvergence());
        iteration.Factorise(state, Linearisation.Picard);
        var residual = iteration.Correct(state).Residual;
        return Math.Max(residual, iteration.PressureChange(state, iteration.WithPressure(state)));
    }

    /// <summary>The best iterate from a guess, with its residual.</summary>
    /// <exception cref="ConvergenceException">That is neither the one asked for nor accepted.</exception>
    public (Snapshot State, double Residual) Solve(Snapshot guess, Linearisation first)
    {
        var state = guess.With(FieldName.Flow, momentum.Constrain(equations.Tabulate(guess)));
        var roundsWithoutGain = 0;
        var nextMixing = MixedResidual;
        while (!IsDone)
        {
            var before = best.Residual;
            Factorise(state, residuals.Count == 0 ? first : Linearisation.Previous);
            var next = Step(state);
            if (residuals[^1] < nextMixing && !IsDone)
            {
                var start = residuals[^1];
                next = Mix(state, next);

                // A mixing that has failed is not tried again until the plain steps have gained.
                nextMixing = best.Residual < start / 2 ? MixedResidual : start / 2;
            }

            roundsWithoutGain = best.Residual < before ? 0 : roundsWithoutGain + 1;
            state = Between(state, next, flowShare: roundsWithoutGain < RoundsBeforeDamping ? 1 : Damping);
        }

        if (best.Residual > PressureResidual)
            best.Residual = Math.Max(best.Residual, PressureChange(best.State!, WithPressure(best.State!)));
        if (best.Residual <= Math.Max(options.Residual, options.AcceptedResidual ?? 0))
            return (best.State!, best.Residual);
        throw new ConvergenceException(
            Invariant($"The flow did not converge: after {residuals.Count} iterations its relative residual is ")
                + Invariant($"{best.Residual:0.0e+0}, and not {options.AcceptedResidual ?? options.Residual:0.#e+0}. ")
                + "Regularise the plasticity, take shorter elastic steps, "
                + "or set an AcceptedResidual in the model's Convergence.",
            residuals
        );
    }

    private static Field[] Pack(Snapshot state) => state.Pressure is null ? [state.Flow] : [state.Flow, state.Pressure];

    private static Snapshot Unpack(Snapshot state, IReadOnlyList<Field> fields) =>
        state.Map(name =>
            name == FieldName.Flow ? fields[0]
            : name == FieldName.Pressure ? fields[1]
            : state[name]
        );

    private static Snapshot Between(Snapshot old, Snapshot next, double flowShare) =>
        Unpack(
            old,
            [
                .. Pack(old)
                    .Zip(Pack(next))
                    .Zip([flowShare, PressureDamping], (pair, share) =>
                        pair.First.Plus(share, pair.Second - pair.First)
                    ),
            ]
        );

    private void Factorise(Snapshot state, Linearisation first)
    {
        var table = equations.Tabulate(state);
        momentum.FactoriseTempered(table, first);
        power = residuals.Count == 0 || residuals[^1] > MixedResidual ? momentum.Power(table) : power;
        noise =
            residuals.Count % RoundsBeforeDamping == 0 || noise > options.Residual
                ? momentum.RelativeNoise(table)
                : noise;
    }

    /// <summary>Mixes steps with the present factors, and returns the result of the best.</summary>
    private Snapshot Mix(Snapshot state, Snapshot result)
    {
        var mixing = new AndersonMixing(MixingDepth);
        var bestResult = result;
        List<double> lowest = [residuals[^1]];
        while (
            !IsDone
            && residuals[^1] <= 2 * lowest[^1]
            && (lowest.Count <= Patience || lowest[^1] < lowest[^(Patience + 1)] / 2)
        )
        {
            state = Unpack(state, mixing.Next(Pack(state), Pack(result)));
            state = state.With(FieldName.Flow, momentum.Constrain(equations.Tabulate(state)));
            result = Step(state);
            bestResult = residuals[^1] < lowest[^1] ? result : bestResult;
            lowest.Add(Math.Min(lowest[^1], residuals[^1]));
        }

        return bestResult;
    }

    /// <summary>Corrects the flow and then the pressure, and notes the residual of the state before.</summary>
    private Snapshot Step(Snapshot state)
    {
        var (corrected, residual) = Correct(state);

        var next = residual > PressureResidual ? corrected : WithPressure(corrected);
        residuals.Add(Math.Max(residual, PressureChange(state, next)));
        if (residuals[^1] < best.Residual)
            best = (state, residuals[^1]);
        return next;
    }

    private (Snapshot State, double Residual) Correct(Snapshot state)
    {
        var load = momentum.Residual(equations.Tabulate(state), TimeDerivative.Steady);
        var change = momentum.Respond(load);
        var energy = Math.Abs(change.Dot(load));
        var residual = energy == 0 ? 0 : Math.Sqrt(energy / Math.Max(power, energy));

        // A flow that the round-off of its force could drive has no digits to gain.
        return (state.With(FieldName.Flow, state.Flow + change), residual <= noise ? 0 : residual);
    }

    private Snapshot WithPressure(Snapshot state) =>
        equations.Pressure is { } pressure
            ? state.With(
                FieldName.Pressure,
                pressure.Correct(equations.Tabulate(state), TimeDerivative.Steady, Linearisation.Previous)
            )
            : state;

    private double PressureChange(Snapshot before, Snapshot after) =>
        equations.Pressure is { } pressure
            ? FactorPolicy.RelativeChange(pressure, before.Pressure!, after.Pressure!)
            : 0;
}
