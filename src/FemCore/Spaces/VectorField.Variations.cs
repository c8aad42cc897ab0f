namespace FemCore;

// Curls around an axis or in a sphere, and fields with a factor or an addend.
public sealed partial class VectorField
{
    // Nearer to the axis than this share of a cell, a quotient by the radius is replaced by its limit.
    private const double OnAxis = 1e-6;

    // The potential and the factor.
    private CellPolynomials? scalars;

    /// <summary>The potential of a curl, or else the x component.</summary>
    internal Field First => first;

    /// <summary>The y component, or null for a curl.</summary>
    internal Field? Second => second;

    internal bool IsPlainCurl => second is null && variation is null;

    internal Section Section => variation?.Section ?? Section.Plane;

    internal Field? Factor => variation?.Factor;

    internal VectorField? Addend => variation?.Addend;

    /// <summary>
    /// The field (∂χ/∂y, −∂χ/∂x − χ/x), which is divergence free at every point of the body that the mesh sweeps out
    /// around the axis x = 0. The potential χ must be zero on that axis.
    /// </summary>
    public static VectorField AxisymmetricCurl(Field potential) => Curl(potential, Section.Axisymmetric);

    /// <summary>The field curl(w χ)/w for the weight w of a section.</summary>
    internal static VectorField Curl(Field potential, Section section) =>
        section == Section.Plane ? Curl(potential) : new(potential, null, new Variation(section));

    /// <summary>This field times a scalar one on the same mesh, point by point.</summary>
    /// <exception cref="InvalidOperationException">It has a factor or an addend already.</exception>
    public VectorField Times(Field factor)
    {
        factor.Space.RequireScalar();
        RequireSameCells(factor.Space.Mesh);
        return variation is { Factor: not null } or { Addend: not null }
            ? throw new InvalidOperationException("A vector field takes one factor, before any addend.")
            : new VectorField(first, second, (variation ?? new Variation()) with { Factor = factor });
    }

    /// <summary>This field plus another on the same mesh, point by point.</summary>
    public VectorField Plus(VectorField other)
    {
        RequireSameCells(other.Mesh);
        return new VectorField(
            first,
            second,
            (variation ?? new Variation()) with
            {
                Addend = variation?.Addend?.Plus(other) ?? other,
            }
        );
    }

    /// <summary>
    /// The symmetric gradient in three dimensions, less a third of its trace: the part in the plane, and the diagonal
    /// entry across it. A plain curl or pair of components counts as divergence free.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (Tensor2D InPlane, double Across) Deviator(MeshPoint point) =>
        variation is null ? (PlainGradient(point).SymmetricPart(), 0) : VariedDeviator(point);

    /// <summary>The Frobenius norm of the <see cref="Deviator"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double DeviatorNorm(MeshPoint point) =>
        variation is null && second is null ? point.Sampler.Of(first).DeviatorNorm(point.Index) : OtherNorm(point);

    private bool IsOnAxis(Vector2D position, double cellArea) =>
        Section == Section.Axisymmetric && position.X * position.X <= OnAxis * OnAxis * cellArea;

    private void RequireSameCells(Mesh other)
    {
        if (other.Geometry != Mesh.Geometry)
            throw new ArgumentException("The two fields are on different meshes.");
    }

    private Vector2D VariedValue(MeshPoint point)
    {
        var value = CurlValue(point);
        if (variation!.Factor is { } factor)
            value = factor.Value(point) * value;
        return variation.Addend is { } addend ? value + addend.Value(point) : value;
    }

    /// <summary>The value before any factor or addend.</summary>
    private Vector2D CurlValue(MeshPoint point)
    {
        var value = PlainValue(point);
        return Section == Section.Plane
            ? value
            : Weighted(value, first.Value(point), PositionOf(point), point.CellArea);
    }

    // A facet's side reports a position just inside its cell, which is not where its fields are sampled.
    private static Vector2D PositionOf(MeshPoint point) => point.Sampler.Position(point.Index);

    private Vector2D Weighted(Vector2D planarCurl, double potential, Vector2D position, double cellArea) =>
        IsOnAxis(position, cellArea)
            ? new Vector2D(planarCurl.X, 2 * planarCurl.Y)
            : planarCurl - potential * Section.Curvature(position).Perpendicular();

    private (Tensor2D InPlane, double Hoop) VariedGradient(MeshPoint point)
    {
        var (gradient, hoop) = Section == Section.Plane ? (PlainGradient(point), 0) : WeightedGradient(point);
        if (variation!.Factor is { } factor)
        {
            var value = CurlValue(point);
            var slope = factor.Gradient(point);
            gradient = factor.Value(point) * gradient + Tensor2D.FromColumns(slope.X * value, slope.Y * value);
            hoop *= factor.Value(point);
        }
        if (variation.Addend is not { } addend)
            return (gradient, hoop);

        var added = addend.Gradient(point);
        if (Section != Section.Plane && PositionOf(point) is var position)
            hoop += IsOnAxis(position, point.CellArea)
                ? added.XX
                : addend.Value(point).Dot(Section.Curvature(position));
        return (gradient + added, hoop);
    }

    private (Tensor2D InPlane, double Hoop) WeightedGradient(MeshPoint point)
    {
        var planar = PlainGradient(point);
        var position = PositionOf(point);
        if (IsOnAxis(position, point.CellArea))
            return (planar with { YX = 1.5 * planar.YX, YY = 2 * planar.YY }, planar.XX);

        // The curl gains −χ k⊥.
        var (potential, slope) = (first.Value(point), first.Gradient(point));
        var curvature = Section.Curvature(position);
        var across = curvature.Perpendicular();
        var (alongAcross, alongCurvature) = (potential * curvature - slope, Section.Roundness() * potential * across);
        var gained = Tensor2D.FromColumns(
            alongAcross.X * across + alongCurvature.X * curvature,
            alongAcross.Y * across + alongCurvature.Y * curvature
        );
        return (planar + gained, curvature.Cross(slope));
    }

    private (Tensor2D InPlane, double Across) VariedDeviator(MeshPoint point)
    {
        var (gradient, hoop) = VariedGradient(point);
        var mean = (gradient.Trace + hoop) / 3;
        return (gradient.SymmetricPart() - mean * Tensor2D.Identity, hoop - mean);
    }

    private double OtherNorm(MeshPoint point)
    {
        var (inPlane, across) = Deviator(point);
        return Math.Sqrt(inPlane.Contract(inPlane) + across * across);
    }

    private Vector2D Vary(Vector2D value, Location location)
    {
        if (variation!.Section != Section.Plane || variation.Factor is not null)
        {
            var (potential, factor) = (scalars ??= PrepareScalars()).Value(location.Cell, location.Reference);
            if (Section != Section.Plane)
                value = Weighted(value, potential, Mesh.Position(location), Mesh.Geometry.Areas[location.Cell]);
            value = factor * value;
        }
        return variation.Addend is { } addend ? value + addend.Value(location) : value;
    }

    private CellPolynomials PrepareScalars()
    {
        var factor = variation!.Factor;
        var element = LagrangeElement.OfDegree(Math.Max(first.Space.Degree, factor?.Space.Degree ?? 0));
        var nodal = new Vector2D[Mesh.Cells.Count * element.Count];
        Mesh.ForEachPoint(element.Nodes, point =>
            nodal[point.Cell * element.Count + point.Index] = (first.Value(point), factor?.Value(point) ?? 1)
        );
        return new CellPolynomials(element, Mesh.Cells.Count, (cell, values) =>
            nodal.AsSpan(cell * element.Count, element.Count).CopyTo(values)
        );
    }

    private sealed record Variation(Section Section = Section.Plane, Field? Factor = null, VectorField? Addend = null)
    {
        public static Variation? Blend(Variation? start, Variation? end, double fraction)
        {
            if (start is null && end is null)
                return null;
            if (
                start is null
                || end is null
                || start.Section != end.Section
                || start.Addend is null != end.Addend is null
                || !HaveOneFactor(start.Factor, end.Factor)
            )
                throw new ArgumentException(
                    "Only fields that were made in the same way, with one factor, can be blended."
                );
            return start with
            {
                Addend = start.Addend is null ? null : VectorField.Blend(start.Addend, end.Addend!, fraction),
            };
        }

        private static bool HaveOneFactor(Field? first, Field? second) =>
            first == second
            || (first is not null && second is not null && first.Coefficients.SequenceEqual(second.Coefficients));
    }
}
