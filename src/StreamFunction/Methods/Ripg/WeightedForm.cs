namespace StreamFunction;

/// <summary>
/// The form of <see cref="RipgForm"/> for compressible or axisymmetric flow, with u = curl χ / ρ and v = curl ψ / m.
/// The pressure drops out, since m v is divergence free. The normal velocity is still continuous, so a facet sees only
/// the slip and the shear stress. Plain flow has the same boundary terms, and quicker ones inside the mesh.
/// </summary>
internal sealed class WeightedForm(RipgForm plain, Boundary boundary, Coefficients coefficients)
{
    private readonly Kinematics kinematics = boundary.Kinematics;
    private readonly ViscositySamples viscosity = coefficients.Viscosity;

    public Form ToForm() =>
        new()
        {
            Cells = kinematics.IsPlain && coefficients.Drag is null ? plain.InCell : InCell,
            InteriorFacets = kinematics.IsPlain ? plain.BetweenCells : BetweenCells,
            BoundaryFacets = OnBoundary,
            QuadratureDegree = viscosity.QuadratureDegree,
            Kind = kinematics.IsSymmetric ? MatrixKind.SymmetricPositiveDefinite : MatrixKind.General,
        };

    private void InCell(CellPoint point, LocalSystem local)
    {
        var position = kinematics.IsAxisymmetric ? point.Position : default;
        var weight = kinematics.Weight(position);
        var u = new FlowShapes(point, kinematics.TrialFactor, kinematics.Curvature(position));
        var v = kinematics.IsSymmetric
            ? u
            : new FlowShapes(point, kinematics.TestFactor, kinematics.Curvature(position));
        coefficients.Law.AddWork(point, local, weight, u.StrainRate, v.StrainRate);
        if (coefficients.Force is not null)
            local.AddLoad(weight * coefficients.ForceAt(point), v.Velocity);
        if (coefficients.Drag is not null)
            coefficients.AddDrag(point, local, weight, u.Velocity, v.Velocity);
    }

    private void BetweenCells(FacetPoint facet, LocalSystem local) => AddSlipTerms(facet, local, prescribed: 0);

    private void OnBoundary(FacetPoint facet, LocalSystem local)
    {
        var condition = boundary[facet.Facet];
        if (condition.HasTraction)
        {
            var v = new FlowShapes(facet.Here, kinematics.TestFactor, kinematics.Curvature(facet.Position));
            local.AddLoad(kinematics.Weight(facet.Position) * condition.TractionAt(facet), v.Velocity);
            if (condition.IsDamped)
            {
                var u = new FlowShapes(facet.Here, kinematics.TrialFactor, kinematics.Curvature(facet.Position));
                var resistance = kinematics.Weight(facet.Position) * condition.ResistanceAt(facet);
                local.Add(resistance, u.Velocity.Dot(facet.Normal), v.Velocity.Dot(facet.Normal));
            }
        }
        if (condition.HoldsTangentialVelocity)
            AddSlipTerms(facet, local, condition.VelocityAt(facet.Position).Dot(facet.Tangent));
    }

    private void AddSlipTerms(FacetPoint facet, LocalSystem local, double prescribed)
    {
        var weight = kinematics.Weight(facet.Position);
        var penalty = plain.Penalty(facet);
        var u = Traces(facet, kinematics.TrialFactor, penalty);
        var v = kinematics.IsSymmetric ? u : Traces(facet, kinematics.TestFactor, penalty);
        if (kinematics.IsSymmetric)
        {
            local.AddSymmetric(-weight, u.Slip, u.Stress);
        }
        else
        {
            local.Add(-weight, u.Stress, v.Slip);
            local.Add(-weight, u.Slip, v.Stress);
        }
        local.Add(weight * penalty.Beta, u.Slip, v.Slip);
        if (viscosity.HasMemory)
            local.AddLoad(weight * plain.RememberedShear(facet, penalty), v.Slip);
        if (prescribed != 0)
            local.AddLoad(weight * prescribed, penalty.Beta * v.Slip - v.Stress);
    }

    /// <summary>The jump of the tangential velocity, and the weighted mean of the shear stress.</summary>
    private (Shape Slip, Shape Stress) Traces(FacetPoint facet, Field? factor, FacetPenalty penalty)
    {
        var curvature = kinematics.Curvature(facet.Position);
        var here = new FlowShapes(facet.Here, factor, curvature);
        var slip = here.Velocity.Dot(facet.Tangent);
        var stress = ShearStress(facet, facet.Here, here, penalty.WeightHere);
        if (facet.IsBoundary)
            return (slip, stress);
        var there = new FlowShapes(facet.There, factor, curvature);
        return (
            slip - there.Velocity.Dot(facet.Tangent),
            stress + ShearStress(facet, facet.There, there, penalty.WeightThere)
        );
    }

    /// <summary>The weight times t·(2μ ε)·n on one side.</summary>
    private Shape ShearStress(FacetPoint facet, FacetSide side, in FlowShapes shapes, double weight) =>
        shapes.StrainRate.Contract(plain.ShearTangent(facet, side, weight));
}
