namespace StreamFunction;

/// <summary>
/// The derivatives of the momentum residual for one test velocity v, which is
/// ∫ f·v − 2μ ε(u):ε(v) + Σ facets ∫ {stress(u)} slip(v) + {stress(v)} slip(u) − β slip(u) slip(v).
/// Its form's load is the derivative by the unknowns, and assembling it finds that by the viscosity on the way.
/// </summary>
internal sealed class ResidualDerivative(
    Discretisation method,
    Coefficients coefficients,
    PenaltySlopes? penaltySlopes,
    TestVelocity test,
    Field? testUnknowns,
    double[]? byLogViscosity
)
{
    private readonly ViscositySamples viscosity = coefficients.Viscosity;
    private readonly VectorField velocity = coefficients.Velocity;
    private readonly FacetTerms? terms = (method as RipgDiscretisation)?.Terms(coefficients);
    private readonly (double Largest, double Smallest)[] byExtremes = new (double, double)[
        penaltySlopes is null ? 0 : 3 * method.Space.Mesh.Cells.Count
    ];

    /// <summary>Returns the derivative by the unknowns.</summary>
    public double[] Assemble(Assembler assembler)
    {
        var byUnknowns = assembler.AssembleResidual(
            new Form
            {
                QuadratureDegree = method.QuadratureDegree,
                Cells = InCell,
                InteriorFacets = terms is null ? null : OnFacet,
                BoundaryFacets = terms is null ? null : OnFacet,
            }
        );
        penaltySlopes?.PassOn(byExtremes, byLogViscosity!);
        return byUnknowns;
    }

    private void InCell(CellPoint point, LocalSystem local)
    {
        var sample = viscosity.IndexOf(point);
        var stress = -method.Kinematics.Weight(point) * coefficients.Law.Viscous(sample, test.StrainRate(point));
        method.AddWork(point, local, default, stress);
        if (testUnknowns is not null)
            method.AddPressureWork(point, local, testUnknowns);
        byLogViscosity?[sample] = point.Weight * stress.Contract(velocity.Deviator(point));
    }

    private void OnFacet(FacetPoint facet, LocalSystem local)
    {
        if (facet.IsBoundary && !method.Boundary[facet.Facet].HoldsTangentialVelocity)
            return;
        var weight = method.Kinematics.IsWeighted ? method.Kinematics.Weight(facet.Position) : 1;
        var penalty = terms!.Penalty(facet);
        var shear = FacetTerms.Shear(facet);
        var here = SideOf(facet, facet.Here, shear);
        var there = facet.IsBoundary ? default : SideOf(facet, facet.There, shear);
        var testSlip = here.TestSpeed - there.TestSpeed;
        var testStress = penalty.WeightHere * here.TestStress + penalty.WeightThere * there.TestStress;
        var force = weight * (testStress - penalty.Beta * testSlip) * facet.Tangent;
        method.AddWork(facet.Here, local, force, weight * testSlip * penalty.WeightHere * here.Stiffness);
        if (!facet.IsBoundary)
            method.AddWork(facet.There, local, -force, weight * testSlip * penalty.WeightThere * there.Stiffness);
        if (byLogViscosity is null)
            return;

        var slip = terms.Slip(facet);
        var measure = weight * facet.Here.Weight;
        var workHere = measure * Work(facet.Here, here);
        var workThere = facet.IsBoundary ? 0 : measure * Work(facet.There, there);
        var byLogBeta = -measure * penalty.Beta * slip * testSlip;
        Note(facet.Here, here.Sample, penalty.WeightHere * workHere);
        if (!facet.IsBoundary)
            Note(facet.There, there.Sample, penalty.WeightThere * workThere);

        double Work(FacetSide at, Side side) =>
            side.Stiffness.InPlane.Contract(velocity.Gradient(at)) * testSlip + side.TestStress * slip;

        void Note(FacetSide at, int sample, double direct)
        {
            var (own, largest, smallest) = penaltySlopes!.Chain(sample, workHere - workThere, byLogBeta);
            byLogViscosity[sample] = direct + own;

            // An assembly may visit a facet again, so its first point starts the sums anew.
            ref var sums = ref byExtremes[3 * at.Cell + at.Side];
            sums = at.Index == 0 ? (largest, smallest) : (sums.Largest + largest, sums.Smallest + smallest);
        }
    }

    private Side SideOf(FacetPoint facet, FacetSide at, Tensor2D shear)
    {
        var stiffness = new Deviator(terms!.ShearStiffness(facet, at, shear), 0);
        var stress = stiffness.Contract(test.StrainRate(at));
        return new Side(viscosity.IndexOf(facet, at), stiffness, test.Value(at).Dot(facet.Tangent), stress);
    }

    private readonly record struct Side(int Sample, Deviator Stiffness, double TestSpeed, double TestStress);
}
