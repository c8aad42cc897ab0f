namespace Geodynamics;

/// <summary>Checks a model before any work, and turns its description into equations.</summary>
internal sealed class ModelSetup
{
    // The default start is conduction with this share of its range as rolls.
    private const double Perturbation = 0.05;

    // An elastic model without tracers of its own gets so many in a cell, and keeps from half to twice that.
    private const int StressTracers = 16;

    // Each process solves a mesh of fewer cells sooner by itself than all do together.
    private const int FewestCellsToShare = 10_000;

    private readonly ConvectionModel model;
    private readonly double time;
    private readonly MaterialLaws laws;
    private readonly ScalarLaws? scalars;

    /// <summary>The equations start with the boundary conditions of the given time.</summary>
    public ModelSetup(ConvectionModel model, double time = 0)
    {
        this.model = model;
        this.time = time;
        ModelChecks.RequireFit(model, time);
        laws = ModelLaws.Of(model);
        scalars = model.ScalarLaws;
    }

    public Layer Layer => field ??= new Layer(model.Mesh, model.Gravity, model.Section, model.Top);

    public MaterialLaws Laws => laws;

    /// <summary>What changes the mesh of a run, if anything does.</summary>
    public Remesher? Remesher =>
        model.Adaptation is { } adaptation ? new Remesher(model.Mesh, adaptation, mesh => Discretise(mesh)) : null;

    /// <summary>The model's shares of a step. The mesh moves first, then the tracers, and they bring the stress.</summary>
    public IReadOnlyList<StepPart> Parts => field ??= [.. MakeParts()];

    /// <summary>Begins a run on the mesh that suits its start, after the parts of any earlier run.</summary>
    /// <param name="start">Makes the fields, apart from the flow.</param>
    /// <param name="earlier">That run's history.</param>
    /// <param name="mesh">A mesh to keep. By default it is the model's, or one that is adapted from that.</param>
    public (CoupledEquations Equations, History History) Begin(
        Func<CoupledEquations, PartStates, History> start,
        History? earlier = null,
        Mesh? mesh = null
    )
    {
        return mesh is null && Remesher is { } remesher ? remesher.Begin(BeginOn) : BeginOn(mesh ?? model.Mesh);

        (CoupledEquations, History) BeginOn(Mesh own)
        {
            var states = StepPart.StatesOf(Parts, own, (part, moved) => part.Begin(moved, time, earlier));
            var equations = Discretise(own, states.Motion);
            var solved = RunStart.WithFlow(equations, start(equations, states));
            return (equations, Parts.Aggregate(solved, (history, part) => part.AfterFirstFlow(equations, history)));
        }
    }

    /// <summary>A history with an edit of its tracers. Its fields stay as they were solved.</summary>
    public History WithTracers(History history, Tracers edited)
    {
        var accepted = Parts.OfType<TracerPart>().Single().Checked(TracerPart.In(history.Parts).Accepting(edited));
        return history with { Parts = history.Parts.With(new TracerHistory(accepted)) };
    }

    public CoupledEquations Discretise() => Discretise(model.Mesh);

    /// <summary>The equations on any mesh of the model's domain, or on the one to which its own has moved.</summary>
    public CoupledEquations Discretise(Mesh mesh, MeshMotion? motion = null) =>
        Discretise(motion is null ? LayerOn(mesh) : Moved(motion), model.Solver);

    /// <summary>The same for a steady search, in which the other meshes only guide it.</summary>
    public CoupledEquations DiscretiseForSearch(Mesh mesh)
    {
        var isQuickerAlone =
            mesh != model.Mesh && mesh.Cells.Count < FewestCellsToShare && model.Solver.Processes.Count > 1;
        return Discretise(LayerOn(mesh), isQuickerAlone ? LinearSolver.Managed : model.Solver);
    }

    private IEnumerable<StepPart> MakeParts()
    {
        if (model.FreeSurface is { } surface)
            yield return new SurfacePart(surface, Layer, model.Top, motion => Domain(Moved(motion)));

        var source = model.Tracers
            ?? (
                model.IsElastic
                    ? Tracers.InCells(model.Mesh, StressTracers).KeptBetween(StressTracers / 2, 2 * StressTracers)
                    : null
            );
        if (source is null)
            yield break;

        var tracers = source.WithoutHidden().WeighedBy(MassInArea());
        tracers = model.IsElastic ? Maxwell.AddTo(tracers) : tracers;
        tracers = model.Melting is null ? tracers : MeltingPart.AddTo(tracers);
        yield return new TracerPart(tracers, source, [.. model.Material?.Lists ?? []]);
        if (model.IsElastic)
            yield return new ElasticPart(isEdited: model.Melting?.Crust is not null || model.TracerEdit is not null);
        if (model.Melting is { } melting)
            yield return new MeltingPart(melting, model.Top);
        if (tracers.Compositions.Count > 0 && laws.ExcessDensity is not null && !model.IsKinematic)
            yield return new InterfacePart();
    }

    /// <summary>The mass that the flow conserves, in a unit of the mesh's area. Null stands for 1.</summary>
    private Func<Vector2D, double>? MassInArea()
    {
        var (section, density) = (model.Section, ConservedDensity(Layer));
        return section == Section.Plane
            ? density
            : position => section.Weight(position) * (density?.Invoke(position) ?? 1);
    }

    private Func<Vector2D, double>? ConservedDensity(Layer layer) =>
        model.Approximation >= Approximation.TruncatedAnelastic ? layer.ByPosition(laws.ReferenceDensity!) : null;

    private Layer LayerOn(Mesh mesh) =>
        mesh == model.Mesh ? Layer : new Layer(mesh, Layer.Gravity, model.Section, model.Top);

    private Layer Moved(MeshMotion motion) => new(Layer, motion, model.Top);

    private CoupledEquations Discretise(Layer layer, LinearSolver solver, CoupledEquations? unmoved = null)
    {
        var mesh = layer.Mesh;
        var domain = Domain(layer);
        var momentum = Momentum(layer, domain, solver, unmoved?.Momentum);
        var degree = model.Method.Degree;
        var space = domain.Partial is null ? momentum.Space.Components[0] : FunctionSpace.Continuous(mesh, degree);
        CoupledEquations? equations = null;
        var heat = new HeatEquation(
            FormOf(
                FieldName.Temperature,
                space,
                [.. model.ThermalBoundaries.Select(condition => condition.General)],
                model.BoundedTemperature
            ),
            momentum,
            solver,
            _ => InitialTemperature(equations!),
            unmoved?.Heat
        )
        {
            IsBounded = model.BoundedTemperature,
            IsAbsent = !model.HasTemperature,
            LacksLaws = !model.HasTemperature && model.Material is not null,
        };
        return equations = new CoupledEquations(
            domain,
            laws,
            momentum,
            heat,
            FieldEquations(space, solver, unmoved),
            scalars
        )
        {
            Mover = (motion, before) => Discretise(Moved(motion), solver, before),
            Pressure = model.UsesFullPressure ? new PressureEquation(momentum, layer, degree, model.Top) : null,
            Convergence = model.Convergence ?? (model.UsesFullPressure ? new FlowConvergence() : null),
        };
    }

    /// <summary>A lambda beside those that the equations keep would make them hold on to all their predecessors.</summary>
    private FieldEquation[] FieldEquations(FunctionSpace space, LinearSolver solver, CoupledEquations? unmoved) =>
        [
            .. model.Fields.Select(
                (field, index) =>
                    new FieldEquation(
                        field,
                        FormOf(field.Key, space, field.Boundaries, isBounded: field.Bounds is not null),
                        model.FreeSurface is null ? null : model.Top,
                        solver,
                        unmoved?.Fields[index]
                    )
            ),
        ];

    private TransportForm FormOf(
        FieldName name,
        FunctionSpace space,
        IReadOnlyList<FieldCondition> conditions,
        bool isBounded
    )
    {
        var velocityDegree = model.Method is Ripg && !model.IsKinematic ? space.Degree - 1 : space.Degree;
        return new TransportForm(
            new TransportBoundary(name, space, conditions, time, scalars.InitialOf) { Interpolates = isBounded },
            TransportForm.ExactQuadrature(space.Degree, velocityDegree)
        )
        {
            IsStabilised = model.StreamlineStabilisation,
            Section = model.Section,
        };
    }

    private FlowDomain Domain(Layer layer)
    {
        var density = ConservedDensity(layer);
        var named = new FlowConditions(model.Boundaries, model.LithostaticBoundaries).At(time, scalars.InitialOf);
        var partial = model.FlowRegion is { } region
            ? new PartialFlow(layer.Mesh, region, model.PrescribedVelocity, model.Method.Degree, named)
            : null;
        return new FlowDomain(layer, model.Method.Degree, density, partial)
        {
            Kinematic = model.IsKinematic
                ? new PrescribedFlow(layer.Mesh, model.PrescribedVelocity!, model.Method.Degree, holdsIn: _ => true)
                : null,
        };
    }

    private MomentumEquation Momentum(Layer layer, FlowDomain domain, LinearSolver solver, MomentumEquation? unmoved)
    {
        var weight = model.Approximation == Approximation.Anelastic ? PressureWeight(layer) ?? domain.Density : null;
        var conditions = new FlowConditions(
            model.IsKinematic ? [BoundaryCondition.NoSlip()]
                : domain.Partial is null ? model.Boundaries
                : [.. model.Boundaries, domain.Partial.EdgeCondition],
            model.LithostaticBoundaries
        )
        {
            Loaded = model.FreeSurface is null ? null : table => SurfaceLoad.On(model.Top, table),
            PressureWeight = weight ?? (_ => 1),
        };
        var flow = new StokesProblem(domain.Mesh)
        {
            Boundaries = conditions.At(time, scalars.InitialOf),
            Fluxes = model.Fluxes,
            IsAxisymmetric = model.IsAxisymmetric,
            IsSphericalAnnulus = model.IsSphericalAnnulus,
            ReferenceDensity = domain.Density,
            PressureWeight = weight,
            Method = model.Method,
            Solver = solver,
        };
        if (scalars is not null && unmoved is null)
            PlateChecks.RequireResistance(flow, model.Boundaries, scalars, time);
        return model.IsKinematic
            ? new KinematicFlow(flow, conditions, domain)
            : new MomentumEquation(flow, conditions, domain, unmoved);
    }

    /// <summary>The pressure adds the weight ρ β P g, which the weight m = exp ∫ ρ β g d(depth) absorbs.</summary>
    private Func<Vector2D, double>? PressureWeight(Layer layer)
    {
        if (ModelLaws.Checked("compressibility", model.Reference.Compressibility) is not { } compressibility)
            return null;
        var logarithm = layer.Hydrostatic.OfReference(
            depth => laws.ReferenceDensity!(depth) * compressibility(depth),
            model.Method.Degree
        );
        return position => Math.Exp(logarithm.Value(position));
    }

    private Field InitialTemperature(CoupledEquations equations)
    {
        var (heat, layer) = (equations.Heat, equations.Layer);
        if (model.InitialTemperature is { } given)
            return Field.Interpolate(heat.Space, point => RequireFinite(given(point.Position), point.Position));
        if (heat.IsAbsent)
            return Field.Zero(heat.Space);

        // The conductivity is taken at the mean of the temperatures that the boundary is given.
        var mean = heat.Boundary.Values.DefaultIfEmpty().Average();
        var uniform = Field.Interpolate(heat.Space, _ => mean);
        var atRest = new Snapshot(
            time,
            equations.All.Select(equation => equation.Unknown).Where(name => name != FieldName.Pressure),
            name => name == FieldName.Temperature ? uniform : equations[name].Initial(),
            (laws.IsDimensionless ? null : model.Tracers?.WithoutHidden().On(layer.Mesh).ToFields())
                ?? CompositionFields.None,
            equations.Domain
        );
        var conduction = heat.Conduct(new MaterialTable(laws, layer, atRest));

        // Heating will make a range of its own.

        var amplitude =
            Perturbation
            * (
                !conduction.IsUniform() ? conduction.Range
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
