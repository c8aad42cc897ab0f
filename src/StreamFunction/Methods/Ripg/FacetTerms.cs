namespace StreamFunction;

/// <summary>The penalty and the shear stress at single points of the facets, as the weak form and all that follows from it need them.</summary>
internal sealed class FacetTerms(int degree, PenaltyRule rule, Boundary boundary, Coefficients coefficients)
{
    private readonly ViscositySamples viscosity = coefficients.Viscosity;
    private readonly StressLaw law = coefficients.Law;

    public int Degree => degree;

    public PenaltyRule Rule => rule;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddForce(Vector2D force, CellPoint point, LocalSystem local) =>
        local.AddLoad(force.Perpendicular(), point.Gradient);

    /// <summary>t ⊗ n + n ⊗ t, which picks the shear out of a velocity's gradient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Tensor2D Shear(FacetPoint facet) => Shear(facet.Normal);

    /// <summary>The same in a side's own axes, which across the seam of a sector are turned from the facet's.</summary>
    public static Tensor2D ShearInAxesOf(FacetSide side, FacetPoint facet)
    {
        if (side == facet.Here || side.Mesh.PeriodicSides.Count == 0)
            return Shear(facet);
        var (here, there) = (Direction(facet.Here), Direction(side));
        return Shear(here.Dot(there) * facet.Normal + here.Cross(there) * facet.Tangent);

        static Vector2D Direction(FacetSide of)
        {
            var edge = new CellSide(of.Cell, of.Side);
            var chord = of.Mesh.Position(edge.At(1)) - of.Mesh.Position(edge.At(0));
            return chord / chord.Length;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public FacetPenalty Penalty(FacetPoint facet)
    {
        var here = Describe(facet, facet.Here);
        var penalty = facet.IsBoundary
            ? new FacetPenalty(1, rule.OnWall(here))
            : rule.Between(here, Describe(facet, facet.There));
        return penalty is { WeightHere: >= 0 and <= 1, Beta: > 0 and < double.PositiveInfinity }
            ? penalty
            : Refuse(penalty, facet);
    }

    /// <summary>The tensor G for which G : ∇u is one side's shear stress t·τ·n, while its viscosity is held.</summary>
    public Tensor2D ShearStiffness(FacetPoint facet, FacetSide side, Tensor2D shear)
    {
        var strainRate = new Deviator(0.5 * shear, 0);
        var weighted = viscosity.IsLayered ? LayersAt(facet, side).Apply(strainRate) : strainRate;
        return StressLaw.Viscous(viscosity[viscosity.IndexOf(facet, side)], weighted).InPlane;
    }

    /// <summary>The weight times the tensor G for which G : δε is the change of one side's shear stress.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Deviator ShearTangent(FacetPoint facet, FacetSide side, double weight)
    {
        var (sample, change) = (viscosity.IndexOf(facet, side), new Deviator(weight / 2 * Shear(facet), 0));
        return viscosity.IsLayered
            ? law.Tangent(side, sample, change, LayersAt(facet, side))
            : law.Tangent(side, sample, change);
    }

    /// <summary>The weighted mean of the shear stress that the two sides remember.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public double RememberedShear(FacetPoint facet, FacetPenalty penalty)
    {
        return penalty.WeightHere * Of(facet.Here) + (facet.IsBoundary ? 0 : penalty.WeightThere * Of(facet.There));

        double Of(FacetSide side) =>
            ShearInAxesOf(side, facet).Contract(law.Remembered(viscosity.IndexOf(facet, side)).InPlane) / 2;
    }

    /// <summary>The jump of the present velocity along the facet; on a wall, against the wall's.</summary>
    public double Slip(FacetPoint facet) =>
        (
            coefficients.Velocity.Value(facet.Here)
            - (
                facet.IsBoundary
                    ? boundary[facet.Facet].VelocityAt(facet.Position)
                    : coefficients.Velocity.Value(facet.There)
            )
        ).Dot(facet.Tangent);

    /// <summary>The tensor G for which G : (the Hessian of ψ) is A : ε(curl ψ), for a symmetric A.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Tensor2D OnHessian(Tensor2D a) => new(-a.XY, (a.XX - a.YY) / 2, (a.XX - a.YY) / 2, a.XY);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Tensor2D Shear(Vector2D normal)
    {
        var (x, y) = normal;
        return new Tensor2D(-2 * x * y, x * x - y * y, x * x - y * y, 2 * x * y);
    }

    /// <summary>One side's layers in the axes of the facet.</summary>
    private Layers LayersAt(FacetPoint facet, FacetSide side) =>
        viscosity.Layers[viscosity.IndexOf(facet, side)].Turned(ShearInAxesOf(side, facet), Shear(facet));

    private static FacetPenalty Refuse(FacetPenalty penalty, FacetPoint facet) =>
        throw new ArithmeticException(
            "A penalty needs a weight from 0 to 1 and a positive, finite β, "
                + Invariant($"but the rule gave {penalty.WeightHere} and {penalty.Beta} at {facet.Position}.")
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PenaltySide Describe(FacetPoint facet, FacetSide side) =>
        new(
            viscosity,
            new CellSide(side.Cell, side.Side),
            viscosity.IndexOf(facet, side),
            degree,
            facet.Length,
            side.CellArea
        );
}
