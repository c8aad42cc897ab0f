namespace StreamFunction;

/// <summary>
/// The weak form, for the velocities u and v of the trial and the test function:
/// Σ cells ∫ 2μ ε(u):ε(v) − Σ facets ∫ ([u]:{2μ ε(v)} + {2μ ε(u)}:[v] − β [u]:[v]) = ∫ f·v + ∫ traction·v.
/// In plane flow, u = curl χ and v = curl ψ. In compressible flow they are curl χ / ρ and curl ψ / m, and the pressure
/// still drops out, since m v is divergence free. The normal velocity is continuous, so a facet sees only the slip and
/// the shear stress.
/// </summary>
internal sealed class RipgForm<TMap>(TMap map, FacetTerms terms, Boundary boundary, Coefficients coefficients)
    where TMap : struct, IFlowMap
{
    private readonly LaneStress stress = new(coefficients.Law);
    private readonly FacetStiffness stiffness = new(terms, boundary, coefficients.Law);
    private readonly BodyForce? force = BodyForce.Of(coefficients.Force, coefficients.ForceAt);
    private readonly BodyForce[] drags = Array.ConvertAll(coefficients.Drags, drag => BodyForce.Of(drag, drag)!);
    private readonly bool hasMemory = coefficients.Viscosity.HasMemory;
    private readonly Func<FacetPoint, double> remembered = facet =>
        facet.IsBoundary && !boundary[facet.Facet].HoldsTangentialVelocity
            ? 0
            : terms.RememberedShear(facet, terms.Penalty(facet));
    private readonly Func<FacetPoint, double> resistance = facet =>
        boundary[facet.Facet] is { IsDamped: true } condition ? condition.ResistanceAt(facet) : 0;
    private readonly Func<FacetPoint, Vector2D> traction = facet =>
        boundary[facet.Facet] is { HasTraction: true } condition ? condition.TractionAt(facet) : default;
    private readonly Func<FacetPoint, double> wallSpeed = facet =>
        boundary[facet.Facet] is { HoldsTangentialVelocity: true } condition
            ? condition.VelocityAt(facet.Position).Dot(facet.Tangent)
            : 0;

    public Form ToForm()
    {
        var onFacets = map.ForVelocity | map.ForStrainRate;
        var inCells = drags.Length == 0 ? map.ForStrainRate : onFacets;
        var cells = new CellOperator
        {
            Trial = inCells,
            Test = inCells,
            Flux = drags.Length == 0 && !stress.HasRareTerms ? InCell : InCellWithRareTerms,
            Loaded = hasMemory ? onFacets : map.ForVelocity,
            Load =
                hasMemory ? ForceAndMemoryInCell
                : force is null ? null
                : ForceInCell,
        };
        var inside = new FacetOperator
        {
            Trial = onFacets,
            Test = onFacets,
            Flux = BetweenCells,
            Loaded = map.ForVelocity,
            Load = hasMemory ? LoadBetweenCells : null,
        };
        var outside = new FacetOperator
        {
            Trial = onFacets,
            Test = onFacets,
            Flux = OnBoundary,
            Loaded = onFacets,
            Load = LoadOnBoundary,
        };
        return new Form
        {
            Cells = cells.Integrand,
            InteriorFacets = inside.Integrand,
            BoundaryFacets = AddsTerms(boundary.Facets) ? outside.Integrand : null,
            QuadratureDegree = coefficients.Viscosity.QuadratureDegree,
            Kind = boundary.Kinematics.IsSymmetric ? MatrixKind.SymmetricPositiveDefinite : MatrixKind.General,
        };
    }

    /// <summary>Whether any of some boundary facets does. A wall that lets the flow slip freely has none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool AddsTerms(ReadOnlySpan<int> facets)
    {
        foreach (var facet in facets)
        {
            if (boundary[facet] is { HoldsTangentialVelocity: true } or { IsDamped: true } or { HasTraction: true })
                return true;
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void InCell(BatchPoint point, in LaneJet jet, ref LaneJet flux)
    {
        map.Trial(point, jet, out _, out var strainRate);
        map.Work(point, default, stress.Viscous(point, strainRate), ref flux);
    }

    /// <summary>The same with a drag, layers or Newton's terms, which would slow the usual case.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void InCellWithRareTerms(BatchPoint point, in LaneJet jet, ref LaneJet flux)
    {
        map.Trial(point, jet, out var velocity, out var strainRate);
        var tangent = stress.Tangent(point, strainRate);
        var resisted = default(LaneVector);
        foreach (var drag in drags)
        {
            var along = drag.InLanes(point);
            resisted += along.Dot(velocity) * along;
        }

        map.Work(point, resisted, tangent, ref flux);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ForceInCell(BatchPoint point, ref LaneJet load) =>
        map.Work(point, force!.InLanes(point), default, ref load);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ForceAndMemoryInCell(BatchPoint point, ref LaneJet load) =>
        map.Work(point, force?.InLanes(point) ?? default, -1 * stress.Remembered(point), ref load);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BetweenCells(
        BatchFacet facet,
        in LaneJet here,
        in LaneJet there,
        ref LaneJet onHere,
        ref LaneJet onThere
    )
    {
        ref readonly var own = ref stiffness.Inside(facet);
        var tangent = facet.Normal.Perpendicular();
        map.Trial(facet.Here, here, out var velocityHere, out var rateHere);
        map.Trial(facet.There, there, out var velocityThere, out var rateThere);
        var slip = tangent.Dot(velocityHere - velocityThere);
        var shear = own.Beta * slip - own.Here.Dot(rateHere) - own.There.Dot(rateThere);
        map.Work(facet.Here, shear * tangent, -slip * own.Here, ref onHere);
        map.Work(facet.There, -shear * tangent, -slip * own.There, ref onThere);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LoadBetweenCells(BatchFacet facet, ref LaneJet onHere, ref LaneJet onThere)
    {
        var shear = facet.Tabulated<double, Lanes>(remembered) * facet.Normal.Perpendicular();
        map.Work(facet.Here, shear, default, ref onHere);
        map.Work(facet.There, -1 * shear, default, ref onThere);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void OnBoundary(
        BatchFacet facet,
        in LaneJet here,
        in LaneJet there,
        ref LaneJet onHere,
        ref LaneJet onThere
    )
    {
        if (!AddsTerms(facet.Here.Batch.Items))
            return;

        ref readonly var own = ref stiffness.OnBoundary(facet);
        var tangent = facet.Normal.Perpendicular();
        map.Trial(facet.Here, here, out var velocity, out var rate);
        var slip = tangent.Dot(velocity);
        var shear = own.Beta * slip - own.Here.Dot(rate);
        var push = facet.Tabulated<double, Lanes>(resistance) * facet.Normal.Dot(velocity);
        map.Work(facet.Here, shear * tangent + push * facet.Normal, -slip * own.Here, ref onHere);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LoadOnBoundary(BatchFacet facet, ref LaneJet onHere, ref LaneJet onThere)
    {
        if (!AddsTerms(facet.Here.Batch.Items))
            return;

        ref readonly var own = ref stiffness.OnBoundary(facet);
        var speed = facet.Tabulated<double, Lanes>(wallSpeed);
        var shear = own.Beta * speed + (hasMemory ? facet.Tabulated<double, Lanes>(remembered) : 0);
        var pull = facet.Tabulated<Vector2D, LaneVector>(traction) + shear * facet.Normal.Perpendicular();
        map.Work(facet.Here, pull, -speed * own.Here, ref onHere);
    }
}
