namespace Geodynamics;

// The ways in to the solvers.
public sealed partial record ConvectionModel
{
    internal string Name => Invariant($"A model of degree {Method.Degree} on {Mesh.Cells.Count:N0} cells");

    /// <summary>
    /// Finds a steady state. It starts on coarser meshes, falls back on continuation in pseudo-time, and returns conduction
    /// only where that is stable. A convecting steady state may itself be unstable in time.
    /// </summary>
    /// <exception cref="ConvergenceException">None was found; the flow may not settle. It has the history.</exception>
    public ConvectionState SolveSteady(
        SteadyOptions? options = null,
        IProgress<SteadyProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        RequireSteadyPhysics();
        return HasTransport
            ? WithSteadyState(options, progress, (state, _, _) => state, cancellationToken)
            : InitialState(cancellationToken);
    }

    /// <summary>The state at time 0: the initial temperature and tracers, and the flow that they drive.</summary>
    public ConvectionState InitialState(CancellationToken cancellationToken = default) =>
        StateFrom(
            time: 0,
            setup => setup.Begin((equations, parts) => RunStart.Initial(equations, parts)),
            cancellationToken
        );

    /// <summary>
    /// The state at time 0 with a temperature on any mesh, in place of the initial one. It takes the model's fixed
    /// values on the boundary.
    /// </summary>
    public ConvectionState StartWith(Field temperature, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(temperature);
        return StateFrom(
            time: 0,
            setup => setup.Begin((equations, parts) => RunStart.Initial(equations, parts, temperature)),
            cancellationToken
        );
    }

    /// <summary>
    /// The states after a given one, a time step at a time, computed as they are asked for. Each stays valid.
    /// A state of this model goes on exactly as if it had never stopped. One of another model or mesh is carried over
    /// with its time, its count of steps, and those of its compositions, fields and scalars that this model has by name.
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
        if (FreeSurface is null && Mesh == start.Model.Mesh && start.History.Parts.Motion?.Displacement.Range > 0)
            throw new ArgumentException("The free surface has moved, so a fixed top must be on the state's Mesh.");
        return Steps();

        IEnumerable<ConvectionState> Steps()
        {
            using var stepper = Run(Prepare, cancellationToken);
            while (Run(stepper.Advance, cancellationToken) is { } next)
                yield return new ConvectionState(this, stepper.Equations, next);
        }

        TimeStepper Prepare()
        {
            var setup = new ModelSetup(this, start.Time);
            var (equations, history) =
                start.Model == this
                    ? (setup.Discretise(start.Mesh, start.History.Parts.Motion), start.History)
                    : setup.Begin((own, parts) => RunStart.CarryOver(own, parts, start.History), start.History);
            return new TimeStepper(equations, setup.Parts, history, options)
            {
                Remesher = setup.Remesher,
                Edit = TracerEdit is null
                    ? null
                    : (own, stepped) => setup.WithTracers(stepped, TracerEdit(new ConvectionState(this, own, stepped))),
            };
        }
    }

    /// <summary>The present of a history that needs this model's equations only while it is made.</summary>
    internal ConvectionState StateFrom(
        double time,
        Func<ModelSetup, (CoupledEquations, History)> make,
        CancellationToken cancellationToken
    ) =>
        Run(
            () =>
            {
                var (equations, history) = make(new ModelSetup(this, time));
                using (equations)
                    return new ConvectionState(this, equations, history);
            },
            cancellationToken
        );

    /// <summary>The token holds for this work alone, and not for what the user does between two time steps.</summary>
    internal T Run<T>(Func<T> work, CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        using var cancellation = Parallelism.CancelWith(cancellationToken);
        return Capacity.Attempt(Name, work);
    }

    /// <summary>Finds a steady state, and works on it while its equations still have their factors.</summary>
    internal T WithSteadyState<T>(
        SteadyOptions? options,
        IProgress<SteadyProgress>? progress,
        Func<ConvectionState, CoupledEquations, SteadyDriver, T> work,
        CancellationToken cancellationToken
    ) =>
        Run(
            () =>
            {
                options ??= new SteadyOptions();
                if (options.UsesNewtonAlone && UsesFullPressure)
                    throw new NotSupportedException("Newton's method alone cannot take the full pressure.");
                var setup = new ModelSetup(this);
                var ownProgress = Solver.Processes.Rank == 0 ? progress : null;
                using var driver = new SteadyDriver(
                    setup.Layer,
                    setup.DiscretiseForSearch,
                    options.Tolerance,
                    options.MaximumIterations,
                    ownProgress
                )
                {
                    AnalysesAhead = Solver == LinearSolver.Managed,
                };
                var start = options.Start?.History.Present;
                var (equations, state) = options.UsesNewtonAlone ? driver.SolveByNewton(start) : driver.Solve(start);
                return work(SteadyState(equations, state), equations, driver);
            },
            cancellationToken
        );

    internal ConvectionState SteadyState(CoupledEquations equations, History steady) =>
        new(this, equations, steady) { SteadyTolerance = steady.Tolerance };

    internal void RequireSteadyPhysics()
    {
        if (FreeSurface is not null || IsElastic)
            throw new InvalidOperationException(
                "A free surface and elasticity have no steady solve. Evolve the model, or solve a copy without them."
            );
        if (BoundedTemperature)
            throw new InvalidOperationException(
                "A BoundedTemperature is kept step by step, and has no steady solve. "
                    + "Solve a copy of the model without it, and evolve from that."
            );
        if (Tracers is not null)
            throw new InvalidOperationException(
                "Tracers have no steady state. Solve a copy of the model without them, and evolve from that."
            );
    }

    /// <summary>Whether another model's laws fit the very equations of this one.</summary>
    internal bool DiffersOnlyInLawsFrom(ConvectionModel other)
    {
        return HasTemperature == other.HasTemperature
            && Material is null == other.Material is null
            && Bare(this) == Bare(other);

        static ConvectionModel Bare(ConvectionModel model) =>
            model with
            {
                Rayleigh = 0,
                Material = null,
                Viscosity = null,
                Heating = null,
                Force = null,
                Layering = null,
            };
    }
}
