namespace Geodynamics;

/// <summary>Checks a model before any work, and turns its description into a material and equations.</summary>
internal sealed class ModelSetup
{
    // The default start is conduction with this share of its range as rolls.
    private const double Perturbation = 0.05;

    // A range below this share of the temperature is the round-off of a uniform one.
    private const double RoundOff = 1e-9;

    private readonly ConvectionModel model;
    private readonly Material material;

    public ModelSetup(ConvectionModel model)
    {
        this.model = model;
        RequireFittingParts();
        RequireMemory();
        Layer = new Layer(model.Mesh, model.Gravity);
        material = new Material
        {
            Viscosity = model.Viscosity,
            ViscosityAveraging = model.ViscosityAveraging,
            Density = Material.BoussinesqDensity(model.Rayleigh, model.Tracers?.Compositions ?? []),
            Heating = model.Heating is { } heating
                ? new MaterialProperty("heating", heating, ReadsStrainRate: true)
                : null,
        };
    }

    public Layer Layer { get; }

    public CoupledEquations Discretise() => Discretise(model.Mesh);

    /// <summary>The equations on the model's mesh, or on a coarser one of the same domain.</summary>
    public CoupledEquations Discretise(Mesh mesh)
    {
        var layer = mesh == model.Mesh ? Layer : new Layer(mesh, Layer.Gravity);
        var flow = new StokesProblem(mesh)
        {
            Boundaries = model.Boundaries,
            Fluxes = model.Fluxes,
            Method = model.Method,
            Solver = model.Solver,
        };
        var momentum = new MomentumEquation(flow, layer);
        var velocityDegree = model.Method is Ripg ? model.Method.Degree - 1 : model.Method.Degree;
        var form = new HeatForm(
            momentum.Space.Components[0],
            model.ThermalBoundaries,
            model.StreamlineStabilisation,
            velocityDegree
        );
        var heat = new HeatEquation(form, layer, model.Solver, equation => InitialTemperature(equation, layer));
        return new CoupledEquations(layer, material, momentum, heat);
    }

    private void RequireFittingParts()
    {
        if (model.Tracers is not null && model.Tracers.Mesh != model.Mesh)
            throw new ArgumentException("The model's tracers were seeded on another mesh than the model's.");
        var names = model.Mesh.BoundaryNames;
        var needed = model
            .ThermalBoundaries.Select(condition => condition.Boundary)
            .Intersect([model.Top, model.Bottom]);
        if (needed.Except(names).FirstOrDefault() is { } missing)
            throw new ArgumentException(
                $"The mesh has no boundary named '{missing}'. "
                    + $"Set the model's Top and Bottom to two of [{string.Join(", ", names)}]."
            );
    }

    private void RequireMemory()
    {
        var heat = FormSolver.LeastMemory(model.Mesh, model.Method.Degree, new Form(), model.Solver);
        Capacity.RequireMemory(heat + model.Method.LeastMemory(model.Mesh, model.Solver), model.Name);
    }

    private Field InitialTemperature(HeatEquation heat, Layer layer)
    {
        if (model.InitialTemperature is { } given)
            return Field.Interpolate(heat.Space, point => RequireFinite(given(point.Position), point.Position));
        var conduction = heat.Conduct();
        var rolls = layer.Rolls();
        var isUniform = conduction.Range() <= RoundOff * conduction.Size();

        // Heating will make a range of its own.
        var amplitude =
            Perturbation
            * (
                !isUniform ? conduction.Range()
                : model.Heating is null ? 0
                : 1
            );
        return Field.Interpolate(heat.Space, point => conduction.Value(point) + amplitude * rolls(point.Position));

        static double RequireFinite(double value, Vector2D position) =>
            double.IsFinite(value)
                ? value
                : throw new ArgumentException(
                    Invariant($"The initial temperature is not finite: it is {value} at {position}.")
                );
    }
}
