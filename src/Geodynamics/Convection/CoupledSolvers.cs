namespace Geodynamics;

/// <summary>A model's Stokes and heat solvers on its mesh, and the coefficients by which each feeds the other.</summary>
internal sealed class CoupledSolvers : IDisposable
{
    private const double Perturbation = 0.05;

    private readonly Viscosity unitViscosity = 1;
    private readonly Func<Vector2D, Vector2D> gravity;

    public CoupledSolvers(ConvectionModel model)
    {
        if (model.Tracers is not null && model.Tracers.Mesh != model.Mesh)
            throw new ArgumentException("The model's tracers were seeded on another mesh than the model's.");
        var names = model.Mesh.BoundaryNames;
        foreach (var name in model.ThermalBoundaries.Select(condition => condition.Boundary).Intersect([model.Top, model.Bottom]).Except(names))
            throw new ArgumentException($"The mesh has no boundary named '{name}'. Set the model's Top and Bottom to two of [{string.Join(", ", names)}].");
        (Model, gravity) = (model, model.Gravity.Acceleration);
        Stokes = new(new(model.Mesh) { Boundaries = model.Boundaries, Fluxes = model.Fluxes, Method = model.Method, Solver = model.Solver });
        Equation = new(Stokes.Space.Components[0], model.ThermalBoundaries, model.StreamlineStabilisation);
        (Heat, Layer) = (new(Equation.Space, Equation.Constraints, model.Solver), new(model));
    }

    public ConvectionModel Model { get; }

    public StokesSolver Stokes { get; }

    public HeatEquation Equation { get; }

    public FormSolver Heat { get; }

    public Layer Layer { get; }

    /// <summary>Does the work that depends on the mesh alone.</summary>
    public void Analyse()
    {
        Stokes.Analyse();
        Heat.Analyse(Equation.CreateForm(new(null)));
    }

    public Field InitialTemperature()
    {
        if (Model.InitialTemperature is { } given)
            return Heat.Constrain(Field.Interpolate(Equation.Space, point => given(point.Position)));
        var (conduction, rolls) = (Equation.IsAnchored ? Heat.Solve(Equation.CreateForm(new(null))) : Field.Zero(Equation.Space), Layer.Rolls());
        var range = conduction.Maximum - conduction.Minimum;
        var amplitude = Perturbation * (range > 1e-9 ? range : Model.Heating is null ? 0 : 1);
        return Heat.Constrain(Field.Interpolate(Equation.Space, point => conduction.Value(point) + amplitude * rolls(point.Position)));
    }

    public MaterialFields Material(Field temperature, double time = 0, Tracers? tracers = null) =>
        new(temperature, time, Layer.Depth, [.. tracers?.Compositions ?? []], [.. tracers?.Compositions.Select(tracers.Project) ?? []]);

    /// <summary>Takes unknowns as the flow in a material, without solving.</summary>
    public StokesSolution Flow(Field unknowns, MaterialFields material)
    {
        // The solution keeps these functions, so they must not hold on to the solvers.
        var (rayleigh, acceleration) = (Model.Rayleigh, gravity);
        var viscosity = Model.Viscosity is { } law ? Viscosity.Of((point, strainRate) => law(new(material, point, strainRate))) : unitViscosity;
        viscosity = Model.Viscosity is not null && Model.ViscosityAveraging is { } averaging ? viscosity.AveragedOverCells(averaging) : viscosity;
        var isDownward = acceleration == Gravity.Downward.Acceleration;
        return Stokes.Guess(unknowns, viscosity, point =>
        {
            var density = -rayleigh * material.Temperature.Value(point);
            for (var index = 0; index < material.Projections.Length; index++)
                density += material.Compositions[index].Rayleigh * material.Projections[index].Value(point);
            return isDownward ? new(0, -density) : density * acceleration(point.Position);
        });
    }

    /// <summary>The heat equation's coefficients, where ∂T/∂t stands for storage · T − past.</summary>
    public HeatTerms Terms(VectorField velocity, MaterialFields material, double storage = 0, Field? past = null)
    {
        if (Model.Heating is not { } heating)
            return new(velocity, past is null ? null : past.Value, storage);
        return new(velocity, point => (past?.Value(point) ?? 0) + heating(material.At(point, velocity)), storage);
    }

    /// <summary>One correction of the temperature.</summary>
    public Field ImproveTemperature(Field temperature, HeatTerms terms, Linearisation linearisation)
    {
        if (linearisation != Linearisation.Previous)
            Heat.Factorise(Equation.CreateForm(terms with { Source = null }));
        return Heat.Correct(Equation.CreateForm(terms), temperature);
    }

    /// <summary>A step towards a steady temperature and flow: it corrects the flow, and then the temperature for the new flow.</summary>
    public Field[] ImproveSteady(IReadOnlyList<Field> fields, Linearisation linearisation)
    {
        var material = Material(fields[0]);
        var flow = Stokes.Improve(Flow(fields[1], material), linearisation);
        return [ImproveTemperature(fields[0], Terms(flow.Velocity, material), linearisation), flow.Unknowns];
    }

    /// <summary>Solves for the flow that a temperature and tracers drive, and begins a history with it.</summary>
    public ConvectionState StartFrom(Field temperature, Tracers? tracers, double time, Field? flow, CancellationToken cancellationToken)
    {
        var material = Material(temperature, time, tracers);
        var solved = Stokes.Solve(Flow(flow ?? Field.Zero(Stokes.Space), material), cancellationToken: cancellationToken);
        return State(material, tracers, History.Begin(new(time, temperature, solved.Unknowns)));
    }

    public ConvectionState State(MaterialFields material, Tracers? tracers, History history)
    {
        var flow = Flow(history.Levels[0].Flow, material);
        var (storage, past) = history.Levels.Length > 1 ? History.BackwardDifference(material.Time, history.Levels[1..]) : (0, null);
        return new(Model, Layer, material, flow, new(Equation, material.Temperature, Terms(flow.Velocity, material, storage, past)), tracers, history);
    }

    /// <summary>The unknowns of another state's flow on this mesh, or rest if it came from another method.</summary>
    public Field TransferFlow(ConvectionState state) =>
        state.Flow.Unknowns.Space.Components.Count == Stokes.Space.Components.Count ? state.Flow.Unknowns.TransferTo(Stokes.Space) : Field.Zero(Stokes.Space);

    public void Dispose()
    {
        Stokes.Dispose();
        Heat.Dispose();
    }
}
