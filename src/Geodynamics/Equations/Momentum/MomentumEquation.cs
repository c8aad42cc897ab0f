namespace Geodynamics;

/// <summary>
/// Stokes flow: ∫ 2μ ε(u):ε(v) = Σ terms ∫ f·v. The Stokes method supplies the left side with its facet terms, and the
/// boundary conditions.
/// </summary>
internal class MomentumEquation(
    StokesProblem problem,
    FlowConditions conditions,
    FlowDomain domain,
    MomentumEquation? unmoved = null
) : Equation("stokes", FieldName.Flow)
{
    private readonly StokesSolver solver = new(problem, unmoved?.solver);
    private readonly Layer layer = domain.Layer;

    // The state for which the boundary conditions were last set.
    private (Snapshot? State, MaterialLaws? Laws) imposed;
    private FlowCorrection? latest;
    private double? weight;
    private double? volume;

    public override FunctionSpace Space => solver.Space;

    /// <summary>The relative residual of the flow that was corrected last.</summary>
    public double LatestResidual => latest?.Residual ?? 0;

    public ProcessGroup Processes => problem.Solver.Processes;

    public FlowDomain Domain => domain;

    public FlowConditions Conditions => conditions;

    public int QuadratureDegree { get; } = problem.Method.QuadratureInUse;

    public override SolverWork Work => solver.Work;

    /// <summary>
    /// Takes a snapshot's unknowns as the flow in its material, without solving. The result does not hold on to the
    /// factors.
    /// </summary>
    public StokesSolution FlowIn(MaterialTable table)
    {
        if (conditions.MayDiffer(imposed.Laws == table.Laws ? imposed.State : null, table.Snapshot))
        {
            solver.Impose(conditions.In(table));
            imposed = (table.Snapshot, table.Laws);
        }

        var force = AppliedForce.Of(table, domain.Mesh, QuadratureDegree);
        if (table.Snapshot.Drag is not { } restraint)
            return solver.AsFlow(table.Snapshot.Flow, table.Viscosity, force is null ? null : force.At);

        var drag = new InterfaceDrag(restraint, domain, Space);
        return solver.AsFlow(table.Snapshot.Flow, table.Viscosity, drag.With(force!).At).WithDrag(drag.At);
    }

    /// <summary>The flow that a snapshot's other fields drive, starting from its own, and its residual.</summary>
    public (Snapshot State, double Residual) Solve(
        MaterialTable table,
        double tolerance = StokesSolver.NonlinearTolerance
    )
    {
        var (flow, residual) = solver.Converge(Prepare(table), tolerance);
        return (table.Snapshot.With(Unknown, flow.Unknowns), residual);
    }

    /// <summary>Whether the force or the density of a state reads its flow.</summary>
    public bool HasLoadThatReadsFlow(MaterialTable table)
    {
        Prepare(table);
        return table.HasReadFlow;
    }

    /// <inheritdoc cref="StokesSolver.LeaveRest"/>
    public Snapshot LeaveRest(MaterialTable table) =>
        table.Snapshot.With(Unknown, solver.LeaveRest(Prepare(table)).Unknowns);

    public Field SmoothPressure(MaterialTable table, string datum, Field? background) =>
        solver.SmoothPressure(Prepare(table), datum, background);

    /// <summary>One correction after <see cref="StokesSolver.FactoriseTempered"/>.</summary>
    public (Field Result, Defect Defect) CorrectTempered(MaterialTable table, Linearisation first)
    {
        var flow = ForMatrix(table);
        solver.FactoriseTempered(flow, first);
        return Correct(flow, Linearisation.Previous);
    }

    public override bool NeedsFactors(MaterialTable table, TimeDerivative derivative) => !solver.HasFactors;

    public override Field Initial() => Field.Zero(Space);

    /// <summary>The flow of another method is of no use as a guess.</summary>
    public override Field Adopt(Field field)
    {
        var unknowns = field.Space.Components.Count == Space.Components.Count ? field.TransferTo(Space) : Initial();
        return solver.Guess(unknowns, problem.Viscosity, force: null).Unknowns;
    }

    public override void Analyse() => solver.Analyse();

    public override void Factorise(MaterialTable table, TimeDerivative derivative, Linearisation linearisation) =>
        solver.Factorise(table.Laws.Force is null ? FlowIn(table) : ForMatrix(table), linearisation);

    public override (Field Result, Defect Defect) Correct(
        MaterialTable table,
        TimeDerivative derivative,
        Linearisation linearisation
    ) => Correct(ForMatrix(table), linearisation);

    /// <summary>
    /// The stream function, or a velocity times the thickness. In units of the diffusivity, either is a Péclet number.
    /// </summary>
    public override double Size(Field field) => FlowCorrection.SizeOf(field) * UnitOf(field);

    public override double Distance(Field first, Field second) =>
        FlowCorrection.Distance(first, second) * UnitOf(first);

    /// <summary>
    /// About the rate at which the flow could grow, as it turns over the whole range of densities and forces; 0 at rest.
    /// </summary>
    /// <param name="table">The state.</param>
    /// <param name="speed">The speed of its flow about the mean, since a translation turns nothing over.</param>
    public double GrowthRate(MaterialTable table, double speed)
    {
        var (densities, forces) = (DensityRange(table), ForceRange(table));
        if (speed == 0 || densities + forces == 0)
            return 0;
        var load = densities * (weight ??= Weight()) + (forces > 0 ? forces * (volume ??= Volume()) : 0);

        // The check of a flow that has just been solved has found this already.
        var dissipation =
            latest?.Concerns(table.Snapshot.Flow) == true ? latest.Dissipation : solver.Dissipation(FlowIn(table));

        // In the equations, a compressible flow's work has the weight ρ/m, which need not be a pure number.
        var place = domain.Mesh.Geometry.Centroid(0);
        var unit = (domain.Density?.Invoke(place) ?? 1) / conditions.PressureWeight(place);
        return dissipation > 0 ? load / layer.Thickness * speed * speed * unit / dissipation : 0;
    }

    /// <summary>The difference between the largest density and the smallest.</summary>
    public double DensityRange(MaterialTable table)
    {
        if (table.Column(table.Laws.ExcessDensity, QuadratureDegree, domain.Mesh) is not { } column)
            return 0;
        var (lowest, highest) = Vectors.Extent(column.Values);
        return highest - lowest;
    }

    /// <summary>A drag moves with its interface or follows its law, so its factors serve one step alone.</summary>
    public override bool SharesMatrix(Snapshot first, Snapshot second) =>
        ReferenceEquals(first.Drag, second.Drag) && (first.Drag is not null || !solver.HasDragInFactors);

    /// <summary>A prescribed velocity stands for the edge of the flow region, which sticks to it.</summary>
    public override IEnumerable<Func<double, double[]>> Forcing() =>
        conditions
            .Forcing(domain.Mesh, except: domain.Partial?.EdgeCondition, imposed.State)
            .Concat(domain.Prescribed is { } prescribed ? [prescribed.Samples] : []);

    public override Field Constrain(MaterialTable table) => FlowIn(table).Unknowns;

    public override double[] Residual(MaterialTable table, TimeDerivative derivative) =>
        solver.Residual(Prepare(table));

    public override Field ApplyPreconditioner(ReadOnlySpan<double> load) => solver.Respond(load);

    /// <summary>A flow that is slower than diffusion counts as that fast.</summary>
    public override double[] Magnitudes(MaterialTable table)
    {
        var flow = table.Snapshot.Flow;
        var size = Math.Max(Size(flow), table.Diffusivity) is var larger and > 0 ? larger : 1;
        return flow.Components is [_, _, var pressure]
            ? [size / layer.Thickness, size / layer.Thickness, pressure.Magnitude()]
            : [size * domain.TypicalDensity];
    }

    /// <summary>Whether there are factors, for about the viscosity of the last correction.</summary>
    public bool HasCloseFactors => FactorPolicy.Trusts(solver.Staleness);

    /// <summary>Whether the viscosity of the factors does not depend on the flow.</summary>
    public bool IsLinear => solver.HasLinearFactors;

    public LinearisedFlow Linearise(StokesSolution flow, bool byViscosity) => solver.Linearise(flow, byViscosity);

    public override void Dispose() => solver.Dispose();

    private (Field Result, Defect Defect) Correct(StokesSolution flow, Linearisation linearisation)
    {
        latest = solver.Correct(flow, linearisation);
        return (latest.Result.Unknowns, latest.Defect(change: 0));
    }

    private double UnitOf(Field field) => field.Components.Count > 1 ? layer.Thickness : 1 / domain.TypicalDensity;

    /// <summary>That of a unit density in all that flows.</summary>
    private double Weight() =>
        domain.Mesh.Integrate(FlowDomain.RoughDegree, point =>
            layer.Weight(point.Position) * layer.Gravity.Acceleration(point.Position).Length
        );

    private double Volume() => domain.Mesh.Integrate(FlowDomain.RoughDegree, point => layer.Weight(point.Position));

    /// <summary>The diagonal of the box that holds all values of the body force.</summary>
    private double ForceRange(MaterialTable table)
    {
        if (table.ForceColumn(QuadratureDegree, domain.Mesh) is not { } column)
            return 0;

        var (alongX, alongY) = (Interval.Empty, Interval.Empty);
        var values = column.Values;
        for (var index = 0; index < values.Length; index += 2)
            (alongX, alongY) = (alongX.With(values[index]), alongY.With(values[index + 1]));
        return double.Hypot(alongX.High - alongX.Low, alongY.High - alongY.Low);
    }

    private StokesSolution ForMatrix(MaterialTable table) =>
        table.Laws.Force is null
            ? Prepare(table)
            : Prepare(table)
                .WithDragsInForce(() =>
                    AppliedForce.DragsIn(
                        table,
                        domain.Mesh,
                        QuadratureDegree,
                        Size(table.Snapshot.Flow) / layer.Thickness
                    )
                );

    private StokesSolution Prepare(MaterialTable table)
    {
        var flow = FlowIn(table);
        table.Fill();
        return flow;
    }
}
