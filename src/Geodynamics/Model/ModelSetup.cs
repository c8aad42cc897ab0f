namespace Geodynamics;

/// <summary>Checks a model before any work, and turns its description into equations.</summary>
internal sealed class ModelSetup
{
    // The default start is conduction with this share of its range as rolls.
    private const double Perturbation = 0.05;

    // A range below this share of the temperature is the round-off of a uniform one.
    private const double RoundOff = 1e-9;

    // An elastic model without tracers of its own gets so many in a cell, and keeps from half to twice that.
    private const int StressTracers = 16;

    // Each process solves a mesh of fewer cells sooner by itself than all do together.
    private const int FewestCellsToShare = 10_000;

    private readonly ConvectionModel model;
    private readonly double time;
    private readonly MaterialLaws laws;

    /// <summary>The equations start with the boundary conditions of the given time.</summary>
    public ModelSetup(ConvectionModel model, double time = 0)
    {
        this.model = model;
        this.time = time;
        ModelChecks.Require(model, time);
        laws = ModelLaws.Of(model);
    }

    public Layer Layer => field ??= new Layer(model.Mesh, model.Gravity, model.IsAxisymmetric, model.Top);

    public MaterialLaws Laws => laws;

    /// <summary>What changes the mesh of a run, if anything does.</summary>
    public Remesher? Remesher =>
        model.Adaptation is { } adaptation ? new Remesher(model.Mesh, adaptation, Discretise) : null;

    /// <summary>What moves the mesh of a run, if anything does.</summary>
    public MovingSurface? Surface =>
        field ??= model.FreeSurface is { } surface
            ? new MovingSurface(surface, Layer, new MeshMover(Layer, model.Top), MovedDomain, Discretise)
            : null;

    /// <summary>The tracers to start from, with the stress if there is one to carry.</summary>
    public Tracers? Tracers =>
        field ??= !model.IsElastic
            ? model.Tracers
            : (
                model.Tracers
                ?? Tracers.InCells(model.Mesh, StressTracers).KeptBetween(StressTracers / 2, 2 * StressTracers)
            ).Carrying(Maxwell.Compositions);

    /// <summary>
    /// Begins a run, on the mesh that suits its start, or under the surface that an earlier one has left.
    /// </summary>
    public (CoupledEquations Equations, History History) Begin(
        Func<CoupledEquations, History> begin,
        SurfaceHistory? earlier = null
    )
    {
        var surface = Surface?.Begin(time, earlier);
        var equations = surface is null ? Discretise() : Discretise(surface.Motion);
        return Remesher?.Begin(equations, begin) ?? (equations, begin(equations) with { Surface = surface });
    }

    public CoupledEquations Discretise() => Discretise(model.Mesh);

    /// <summary>The equations on the model's mesh, or on another of the same domain.</summary>
    public CoupledEquations Discretise(Mesh mesh) => Discretise(LayerOn(mesh), model.Solver);

    /// <summary>The same for a steady search, in which the other meshes only guide it.</summary>
    public CoupledEquations DiscretiseForSearch(Mesh mesh)
    {
        var isQuickerAlone =
            mesh != model.Mesh && mesh.Cells.Count < FewestCellsToShare && model.Solver.Processes.Count > 1;
        return Discretise(LayerOn(mesh), isQuickerAlone ? LinearSolver.Managed : model.Solver);
    }

    public CoupledEquations Discretise(MeshMotion motion) =>
        Discretise(new Layer(Layer, motion, model.Top), model.Solver);

    private Layer LayerOn(Mesh mesh) =>
        mesh == model.Mesh ? Layer : new Layer(mesh, Layer.Gravity, model.IsAxisymmetric, model.Top);

    private (Layer, FlowDomain) MovedDomain(MeshMotion motion)
    {
        var layer = new Layer(Layer, motion, model.Top);
        return (layer, Domain(layer));
    }

    private CoupledEquations Discretise(Layer layer, LinearSolver solver)
    {
        var mesh = layer.Mesh;
        var domain = Domain(layer);
        var momentum = Momentum(layer, domain, solver);
        var degree = model.Method.Degree;
        var space = domain.Partial is null ? momentum.Space.Components[0] : FunctionSpace.Continuous(mesh, degree);
        var quadrature = HeatForm.ExactQuadrature(degree, velocityDegree: model.Method is Ripg ? degree - 1 : degree);
        var form = new HeatForm(new ThermalBoundary(space, model.ThermalBoundaries, time), quadrature)
        {
            IsStabilised = model.StreamlineStabilisation,
            IsAxisymmetric = model.IsAxisymmetric,
        };
        var heat = new HeatEquation(form, momentum, solver, equation => InitialTemperature(equation, momentum, layer))
        {
            IsAbsent = !model.HasTemperature,
            LacksLaws = !model.HasTemperature && model.Material is not null,
        };
        return new CoupledEquations(layer, domain, laws, momentum, heat)
        {
            Pressure = model.UsesFullPressure ? new PressureEquation(momentum, layer, degree, model.Top) : null,
            Convergence = model.Convergence ?? (model.UsesFullPressure ? new FlowConvergence() : null),
        };
    }

    private FlowDomain Domain(Layer layer)
    {
        var density =
            model.Approximation >= Approximation.TruncatedAnelastic ? layer.ByPosition(laws.ReferenceDensity!) : null;
        var named = new FlowConditions(model.Boundaries, model.LithostaticBoundaries).At(time);
        var partial = model.FlowRegion is { } region
            ? new PartialFlow(layer.Mesh, region, model.PrescribedVelocity, model.Method.Degree, named)
            : null;
        return new FlowDomain(layer, model.Method.Degree, density, partial);
    }

    private MomentumEquation Momentum(Layer layer, FlowDomain domain, LinearSolver solver)
    {
        var weight = model.Approximation == Approximation.Anelastic ? PressureWeight(layer) ?? domain.Density : null;
        var conditions = new FlowConditions(
            domain.Partial is null ? model.Boundaries : [.. model.Boundaries, domain.Partial.EdgeCondition],
            model.LithostaticBoundaries
        )
        {
            Surface = model.FreeSurface is { } surface ? new SurfaceLoad(surface, model.Top) : null,
            PressureWeight = weight ?? (_ => 1),
        };
        var flow = new StokesProblem(domain.Mesh)
        {
            Boundaries = conditions.At(time),
            Fluxes = model.Fluxes,
            IsAxisymmetric = model.IsAxisymmetric,
            ReferenceDensity = domain.Density,
            PressureWeight = weight,
            Method = model.Method,
            Solver = solver,
        };
        return new MomentumEquation(flow, conditions, layer, domain);
    }

    /// <summary>The pressure adds the weight ρ β P g, which the weight m = exp ∫ ρ β g d(depth) absorbs.</summary>
    private Func<Vector2D, double>? PressureWeight(Layer layer)
    {
        if (ModelLaws.Checked("compressibility", model.Reference.Compressibility) is not { } compressibility)
            return null;
        var stiffness = layer.ByPosition(depth => laws.ReferenceDensity!(depth) * compressibility(depth));
        var logarithm = layer.Overburden.Of(point => stiffness(point.Position), model.Method.Degree);
        return position => Math.Exp(logarithm.Value(position));
    }

    private Field InitialTemperature(HeatEquation heat, MomentumEquation momentum, Layer layer)
    {
        if (model.InitialTemperature is { } given)
            return Field.Interpolate(heat.Space, point => RequireFinite(given(point.Position), point.Position));
        if (heat.IsAbsent)
            return Field.Zero(heat.Space);

        // The conductivity is taken at the mean of the temperatures that the boundary is given.
        var mean = heat.Boundary.Values(ofFluxes: false).DefaultIfEmpty().Average();
        var uniform = Field.Interpolate(heat.Space, _ => mean);
        var atRest = new Snapshot(
            time,
            [FieldName.Temperature, FieldName.Flow],
            name => name == FieldName.Flow ? momentum.Initial() : uniform,
            CompositionFields.Of(laws.IsDimensionless ? null : model.Tracers?.On(layer.Mesh)),
            momentum.Domain
        );
        var conduction = heat.Conduct(new MaterialTable(laws, layer, atRest));

        // Heating will make a range of its own.
        var isUniform = conduction.Range() <= RoundOff * conduction.Size();
        var amplitude =
            Perturbation
            * (
                !isUniform ? conduction.Range()
                : laws.Heating is null ? 0
                : 1
            );
        var rolls = layer.Rolls();
        return Field.Interpolate(heat.Space, point => conduction.Value(point) + amplitude * rolls(point.Position));

        static double RequireFinite(double value, Vector2D position) =>
            double.IsFinite(value)
                ? value
                : throw new ArgumentException(
                    Invariant($"The initial temperature is not finite: it is {value} at {position}.")
                );
    }
}
