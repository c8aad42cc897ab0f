namespace Geodynamics;

// The ways in to the solvers.
public sealed partial record ConvectionModel
{
    internal string Name => Invariant($"A model of degree {Method.Degree} on {Mesh.Cells.Count:N0} cells");

    /// <summary>
    /// Finds a steady state. It starts on coarser meshes, falls back on steps in pseudo-time, and returns conduction
    /// only where that is stable. A convecting steady state may itself be unstable in time.
    /// </summary>
    /// <exception cref="ConvergenceException">None was found; the flow may not settle. It has the history.</exception>
    public ConvectionState SolveSteady(
        SteadyOptions? options = null,
        IProgress<SteadyProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        if (Tracers is not null)
            throw new InvalidOperationException(
                "Tracers have no steady state. Solve a copy of the model without them, and evolve from that."
            );
        if (!HasTemperature)
            return InitialState(cancellationToken);
        options ??= new SteadyOptions();
        return Run(
            () =>
            {
                var setup = new ModelSetup(this);
                var ownProgress = Solver.Processes.Rank == 0 ? progress : null;
                using var driver = new SteadyDriver(
                    setup.Layer,
                    setup.Discretise,
                    options.Tolerance,
                    options.MaximumIterations,
                    ownProgress
                )
                {
                    AnalysesAhead = Solver == LinearSolver.Managed,
                };
                var (equations, state) = driver.Solve(options.Start?.History.Present);
                return new ConvectionState(this, equations, new History([state], Tracers: null, options.Tolerance));
            },
            cancellationToken
        );
    }

    /// <summary>The state at time 0: the initial temperature and tracers, and the flow that they drive.</summary>
    public ConvectionState InitialState(CancellationToken cancellationToken = default) =>
        StateFrom(time: 0, equations => RunStart.Initial(equations, Tracers), cancellationToken);

    /// <summary>
    /// The states after a given one, a time step at a time, computed as they are asked for. Each stays valid.
    /// A state of this model goes on exactly as if it had never stopped. One of another model or mesh is carried over
    /// with its time, its count of steps, and those of its compositions that this model has by name.
    /// </summary>
    /// <exception cref="ConvergenceException">
    /// A step failed, and so did smaller ones. The last state is untouched.
    /// </exception>
    public IEnumerable<ConvectionState> Evolve(
        ConvectionState start,
        TimeStepping? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(start);
        options ??= new TimeStepping();
        options.Validate();
        return Steps();

        IEnumerable<ConvectionState> Steps()
        {
            using var equations = Run(() => new ModelSetup(this, start.Time).Discretise(), cancellationToken);
            var history =
                start.Model == this
                    ? start.History
                    : Run(() => RunStart.CarryOver(equations, start.History, Tracers), cancellationToken);
            var stepper = Run(() => new TimeStepper(equations, history, options), cancellationToken);
            while (Run(stepper.Advance, cancellationToken) is { } next)
                yield return new ConvectionState(this, equations, next);
        }
    }

    /// <summary>The present of a history that needs this model's equations only while it is made.</summary>
    internal ConvectionState StateFrom(
        double time,
        Func<CoupledEquations, History> history,
        CancellationToken cancellationToken
    ) =>
        Run(
            () =>
            {
                using var equations = new ModelSetup(this, time).Discretise();
                return new ConvectionState(this, equations, history(equations));
            },
            cancellationToken
        );

    /// <summary>The token holds for this work alone, and not for what the user does between two time steps.</summary>
    private T Run<T>(Func<T> work, CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        using var cancellation = Parallelism.CancelWith(cancellationToken);
        return Capacity.Attempt(Name, work);
    }
}
