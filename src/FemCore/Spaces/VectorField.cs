namespace FemCore;

/// <summary>
/// A vector at every point of a mesh: the curl of a scalar field, or a pair of them. Immutable and safe to share
/// between threads.
/// </summary>
public sealed partial class VectorField
{
    private static readonly Vector2D[]?[] Curls = new Vector2D[LagrangeElement.Kinds][];

    private readonly Field first;
    private readonly Field? second;
    private readonly Variation? variation;
    private CellPolynomials? polynomials;

    private VectorField(Field first, Field? second, Variation? variation = null)
    {
        first.Space.RequireScalar();
        this.first = first;
        this.second = second;
        this.variation = variation;
        Mesh = first.Space.Mesh;
    }

    /// <summary>The mesh.</summary>
    public Mesh Mesh { get; }

    /// <summary>The polynomial degree on a straight cell, before any factor or addend.</summary>
    public int Degree => second is null ? Math.Max(0, first.Space.Degree - 1) : first.Space.Degree;

    /// <summary>The field (∂φ/∂y, −∂φ/∂x), which is divergence free at every point.</summary>
    public static VectorField Curl(Field potential) => new(potential, null);

    /// <summary>The field with two components from one scalar space.</summary>
    public static VectorField FromComponents(Field x, Field y) =>
        x.Space == y.Space
            ? new VectorField(x, y)
            : throw new ArgumentException("Both components must be in the same space.", nameof(y));

    /// <summary>
    /// The linear interpolation between two fields that were made in the same way: the first at 0, and the second at 1.
    /// </summary>
    public static VectorField Blend(VectorField from, VectorField to, double fraction)
    {
        if (from.second is null != to.second is null)
            throw new ArgumentException("A curl cannot be blended with a pair of components.", nameof(to));
        if (fraction is 0 or 1 || from == to)
            return fraction == 1 ? to : from;
        var mixed = from.second is null ? null : Mix(from.second, to.second!);
        return new VectorField(
            Mix(from.first, to.first),
            mixed,
            Variation.Blend(from.variation, to.variation, fraction)
        );

        Field Mix(Field start, Field end) => start + fraction * (end - start);
    }

    /// <summary>The vector at a point of its mesh.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector2D Value(MeshPoint point) => variation is null ? PlainValue(point) : VariedValue(point);

    /// <summary>The vector at a position.</summary>
    /// <exception cref="ArgumentException">The position is outside the mesh.</exception>
    public Vector2D Value(Vector2D position) => Value(Mesh.PointAt(position));

    /// <summary>
    /// The vector at a place in a cell. The first call prepares the whole mesh, after which this is the fastest way.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector2D Value(Location location)
    {
        var value = (polynomials ?? Prepare()).Value(location.Cell, location.Reference);
        if (second is null && Mesh.Geometry.IsCurved(location.Cell))
            value = Piola(Mesh.Jacobian(location), value);
        return variation is null ? value : Vary(value, location);
    }

    /// <summary>The derivatives at a point of its mesh; entry XY is that of the x component along y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Tensor2D Gradient(MeshPoint point) =>
        variation is null ? PlainGradient(point) : VariedGradient(point).InPlane;

    /// <summary>Adds the vectors at many places, each with its cell, to some sums.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void AddValues(ReadOnlySpan<int> cells, ReadOnlySpan<Vector2D> references, Span<Vector2D> sums)
    {
        if (Section != Section.Plane || Factor is not null || Mesh.GeometryOrder > 1)
        {
            for (var index = 0; index < cells.Length; index++)
                sums[index] += Value(new Location(cells[index], references[index]));
            return;
        }

        (polynomials ?? Prepare()).AddValues(cells, references, sums);
        Addend?.AddValues(cells, references, sums);
    }

    /// <summary>Does the work of the first <see cref="Value(Location)"/> on all threads, so that no two of them repeat it.</summary>
    internal VectorField Prepared()
    {
        Value(new Location(0, ReferenceTriangle.Centroid));
        return this;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector2D PlainValue(MeshPoint point) =>
        second is null ? -first.Gradient(point).Perpendicular() : new Vector2D(first.Value(point), second.Value(point));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Tensor2D PlainGradient(MeshPoint point)
    {
        if (second is not null)
            return Tensor2D.FromColumns(first.Gradient(point), second.Gradient(point)).Transpose;
        var hessian = first.Hessian(point);
        return new Tensor2D(hessian.XY, hessian.YY, -hessian.XX, -hessian.XY);
    }

    private static Vector2D Piola(Tensor2D jacobian, Vector2D reference) => jacobian * reference / jacobian.Determinant;

    /// <summary>The curl of each basis function of an element at each node of the element one degree lower, node after node.</summary>
    private static Vector2D[] CurlsOf(LagrangeElement potential, LagrangeElement element) =>
        Curls[potential.Kind] ??= [
            .. element.Nodes.SelectMany(node =>
                potential.Evaluate(node).Select(function => -function.Gradient.Perpendicular())
            ),
        ];

    private CellPolynomials Prepare()
    {
        // A curl is a polynomial only in the reference triangle, so a curved cell stores it there.
        var element = LagrangeElement.OfDegree(Degree);
        var curls = second is null ? CurlsOf(first.Space.Element, element) : [];
        return polynomials = new CellPolynomials(element, Mesh.Cells.Count, second is null ? OfCurl : OfPair);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void OfPair(int cell, Span<Vector2D> values)
        {
            var dofs = first.Space.CellDofs(cell);
            for (var node = 0; node < values.Length; node++)
                values[node] = new Vector2D(first.Values[dofs[node]], second.Values[dofs[node]]);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void OfCurl(int cell, Span<Vector2D> values)
        {
            var dofs = first.Space.CellDofs(cell);
            Span<double> differences = stackalloc double[dofs.Length];
            for (var function = 0; function < dofs.Length; function++)
                differences[function] = first.Values[dofs[function]] - first.Values[dofs[0]];

            var chords = Mesh.Geometry.Chords(cell);
            var piola = Mesh.Geometry.IsCurved(cell) ? Tensor2D.Identity : 1 / chords.Determinant * chords;
            for (var node = 0; node < values.Length; node++)
            {
                var own = curls.AsSpan(node * differences.Length, differences.Length);
                var curl = default(Vector2D);
                for (var function = 1; function < own.Length; function++)
                    curl += differences[function] * own[function];
                values[node] = piola * curl;
            }
        }
    }
}
