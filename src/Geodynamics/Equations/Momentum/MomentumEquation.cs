using System.Numerics.Tensors;

namespace Geodynamics;

/// <summary>
/// Stokes flow: ∫ 2μ ε(u):ε(v) = Σ terms ∫ f·v. The Stokes method supplies the left side with its facet terms, and the
/// boundary conditions.
/// </summary>
internal sealed class MomentumEquation(StokesProblem problem, FlowConditions conditions, Layer layer, FlowDomain domain)
    : Equation("stokes", FieldName.Flow)
{
    // The share of the density that round-off and the solves for the temperature leave uncertain.
    private const double DensityNoise = 2e-13;

    private const double CloseFactors = 2;

    private readonly StokesSolver solver = new(problem);
    private readonly int quadratureDegree = problem.Method.QuadratureDegree ?? 2 * problem.Method.Degree;

    // The state for which the boundary conditions were last set.
    private (Snapshot? State, MaterialLaws? Laws) imposed;

    public override FunctionSpace Space => solver.Space;

    public FlowDomain Domain => domain;

    public FlowConditions Conditions => conditions;

    public int QuadratureDegree => quadratureDegree;

    public override bool ChangesInTime => conditions.ChangesInTime;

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
        return solver.Guess(table.Snapshot.Flow, table.Viscosity, Force(table));
    }

    /// <summary>The unknowns of the flow that a snapshot's other fields drive, starting from its own.</summary>
    public Field Solve(MaterialTable table) => solver.Solve(Prepare(table)).Unknowns;

    public Field SmoothPressure(MaterialTable table, string datum) => solver.SmoothPressure(Prepare(table), datum);

    /// <inheritdoc cref="StokesSolver.FactoriseTempered"/>
    public void FactoriseTempered(MaterialTable table, Linearisation first) =>
        solver.FactoriseTempered(Prepare(table), first);

    public override Field Initial() => Field.Zero(Space);

    /// <summary>The flow of another method is of no use as a guess.</summary>
    public override Field Adopt(Field field)
    {
        var unknowns = field.Space.Components.Count == Space.Components.Count ? field.TransferTo(Space) : Initial();
        return solver.Guess(unknowns, problem.Viscosity, force: null).Unknowns;
    }

    public override void Analyse() => solver.Analyse();

    public override void Factorise(MaterialTable table, TimeDerivative derivative, Linearisation linearisation) =>
        solver.Factorise(FlowIn(table), linearisation);

    public override Field Correct(MaterialTable table, TimeDerivative derivative, Linearisation linearisation) =>
        solver.Improve(Prepare(table), linearisation).Unknowns;

    public override double Staleness(FactorOrigin origin, MaterialTable table, double storage) => solver.Staleness;

    /// <summary>
    /// The stream function, or a velocity times the thickness. In units of the diffusivity, either is a Péclet number.
    /// </summary>
    public override double Size(Field field) =>
        field.Components is [var x, var y, _]
            ? layer.Thickness * Math.Max(x.Size(), y.Size())
            : field.Size() / domain.TypicalDensity;

    /// <summary>
    /// The share of a flow that may be noise. The dissipation is the work of the small part of the force that the
    /// pressure does not balance, while the noise comes from all of it.
    /// </summary>
    public double RelativeNoise(MaterialTable table)
    {
        if (Force(table) is not { } force)
            return 0;
        var grossWork = OverFlow(point => force(point).Length * table.Velocity.Value(point).Length);
        return grossWork == 0 ? 0 : DensityNoise * grossWork / FlowIn(table).Dissipation;
    }

    /// <summary>
    /// About the rate at which the flow could grow, as it turns over the whole range of densities; 0 at rest.
    /// </summary>
    public double GrowthRate(MaterialTable table)
    {
        var flow = FlowIn(table);
        if (
            table.Column(table.Laws.ExcessDensity, quadratureDegree, domain.Mesh) is not { } column
            || flow.Dissipation == 0
        )
            return 0;
        var densities = column.Values;
        var gradient = (TensorPrimitives.Max(densities) - TensorPrimitives.Min(densities)) / layer.Thickness;
        var gravity = layer.Gravity.Acceleration;
        var power = OverFlow(point => gravity(point.Position).Length * table.Velocity.Value(point).LengthSquared);
        return gradient * power / flow.Dissipation;
    }

    /// <summary>The rate at which the weight of a free surface would stop the flow; 0 without one.</summary>
    public double RelaxationRate(MaterialTable table)
    {
        if (conditions.Surface is not { } surface || FlowIn(table) is not { Dissipation: > 0 } flow)
            return 0;
        var power = domain.Mesh.Integrate(domain.Mesh.BoundaryFacets(surface.Top), quadratureDegree, facet =>
            layer.Weight(facet.Position)
            * surface.Weight(table, facet)
            * Math.Pow(flow.Velocity.Value(facet.Here).Dot(facet.Normal), 2)
        );
        return power / flow.Dissipation;
    }

    /// <summary>About ∫ τ:τ/(2μ), which without a memory is the dissipation.</summary>
    public double Power(MaterialTable table)
    {
        // It only sets a scale, for which a rough rule will do.
        const int RoughDegree = 2;
        var flow = FlowIn(table);
        return domain.Mesh.Integrate(RoughDegree, point =>
            layer.Weight(point.Position) * Math.Pow(flow.DeviatoricStress(point).Norm, 2) / (2 * flow.Viscosity(point))
        );
    }

    public override Field Constrain(MaterialTable table) => FlowIn(table).Unknowns;

    public override double[] Residual(MaterialTable table, TimeDerivative derivative) =>
        solver.Residual(Prepare(table));

    public override Field Respond(ReadOnlySpan<double> load) => solver.Respond(load);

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
    public bool HasCloseFactors => solver.Staleness < CloseFactors;

    public LinearisedFlow Linearise(StokesSolution flow, bool byViscosity) => solver.Linearise(flow, byViscosity);

    public override void Dispose() => solver.Dispose();

    private Func<MeshPoint, Vector2D>?[] TermsAt(MaterialTable table) =>
        [Buoyancy.Of(table, domain.Mesh, quadratureDegree)];

    private double OverFlow(Func<MeshPoint, double> integrand) =>
        domain.Mesh.Integrate(quadratureDegree, point => layer.Weight(point.Position) * integrand(point));

    private Func<MeshPoint, Vector2D>? Force(MaterialTable table) =>
        TermsAt(table)
            .Aggregate((sum, term) => sum is null || term is null ? sum ?? term : point => sum(point) + term(point));

    private StokesSolution Prepare(MaterialTable table)
    {
        var flow = FlowIn(table);
        table.Fill();
        return flow;
    }
}
