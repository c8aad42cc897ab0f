namespace FemCore;

/// <summary>A function in a <see cref="FunctionSpace"/>. Immutable and safe to share between threads.</summary>
public sealed class Field
{
    private Field[]? components;
    private CellPolynomials? polynomials;

    /// <summary>Makes a field of a copy of its values at the dofs.</summary>
    /// <exception cref="ArgumentException">There are too many or too few values, or one is not finite.</exception>
    public Field(FunctionSpace space, ReadOnlySpan<double> coefficients)
        : this(coefficients.ToArray(), space) { }

    /// <summary>Takes over an array, without a copy.</summary>
    internal Field(double[] values, FunctionSpace space)
    {
        if (values.Length != space.DofCount)
            throw new ArgumentException(
                Invariant($"The space has {space.DofCount} dofs, but there are {values.Length} coefficients.")
            );
        (Minimum, Maximum) = Vectors.Extent(values);
        if (double.IsNaN(Minimum) && Array.FindIndex(values, value => !double.IsFinite(value)) is var bad)
            throw new ArgumentException(
                Invariant($"A field must be finite, but it is {values[bad]} at {space.Positions[bad]}.")
            );
        Space = space;
        Values = values;
    }

    /// <summary>The space.</summary>
    public FunctionSpace Space { get; }

    /// <summary>The values at the dofs.</summary>
    public ReadOnlySpan<double> Coefficients => Values;

    /// <summary>The smallest value at a node.</summary>
    public double Minimum { get; }

    /// <summary>The largest value at a node.</summary>
    public double Maximum { get; }

    /// <summary>The scalar fields in the <see cref="FunctionSpace.Components"/>.</summary>
    public IReadOnlyList<Field> Components =>
        (
            components ??=
                Space.Components.Count == 1
                    ? [this]
                    :
                    [
                        .. Space.Components.Select(
                            (scalar, index) => new Field(scalar, Values.AsSpan(Space.Offsets[index], scalar.DofCount))
                        ),
                    ]
        ).AsReadOnly();

    internal double[] Values { get; }

    internal double LargestMagnitude => Math.Max(Math.Abs(Minimum), Math.Abs(Maximum));

    internal double Range => Maximum - Minimum;

    /// <summary>The field that is zero everywhere.</summary>
    public static Field Zero(FunctionSpace space) => new(new double[space.DofCount], space);

    /// <summary>
    /// The field of a scalar space that agrees with a function at the nodes. The function is called from several
    /// threads.
    /// </summary>
    public static Field Interpolate(FunctionSpace space, Func<MeshPoint, double> function)
    {
        space.RequireScalar();

        // One cell answers for each dof, so that the result does not depend on which thread comes last.
        var owners = space.FirstCells();
        var values = new double[space.DofCount];

        space.Mesh.ForEachPoint(space.Element.Nodes, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (point) =>
        {
            var dof = space.CellDofs(point.Cell)[point.Index];
            if (owners[dof] == point.Cell)
                values[dof] = function(point);
        });
        return new Field(values, space);
    }

    /// <summary>The sum of two fields of one space.</summary>
    public static Field operator +(Field left, Field right) => left.Plus(1, right);

    /// <summary>The difference of two fields of one space.</summary>
    public static Field operator -(Field left, Field right) => left.Plus(-1, right);

    /// <summary>The multiple.</summary>
    public static Field operator *(double factor, Field field)
    {
        var product = Transient.Allocate<double>(field.Values.Length);
        for (var dof = 0; dof < product.Length; dof++)
            product[dof] = factor * field.Values[dof];
        return new Field(product, field.Space);
    }

    /// <summary>The value at a point of its mesh.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Value(MeshPoint point) => point.Sampler.Of(this).Value(point.Index);

    /// <summary>The value at a position.</summary>
    /// <exception cref="ArgumentException">The position is outside the mesh.</exception>
    public double Value(Vector2D position) => Value(Space.Mesh.PointAt(position));

    /// <summary>
    /// The value at a place in a cell. The first call prepares the whole mesh, after which this is the fastest way.
    /// </summary>
    public double Value(Location location) =>
        (polynomials ??= Expand(cells: null)).Value(location.Cell, location.Reference).X;

    /// <summary>The gradient at a point of its mesh.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector2D Gradient(MeshPoint point) => point.Sampler.Of(this).Gradient(point.Index);

    /// <summary>The second derivatives at a point of its mesh.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Tensor2D Hessian(MeshPoint point) => point.Sampler.Of(this).Hessian(point.Index);

    /// <summary>
    /// The third derivatives at a point of its mesh, as the derivative of the Hessian along a vector.
    /// </summary>
    public Tensor2D HessianDerivative(MeshPoint point, Vector2D direction) =>
        point.Sampler.Third(this, point.Index).Along(direction);

    /// <summary>
    /// Interpolates this field in another space with as many components, on any mesh.
    /// A node outside this field's mesh gets the value at the nearest place on its boundary.
    /// </summary>
    public Field TransferTo(FunctionSpace space)
    {
        if (space.Components.Count != Space.Components.Count)
            throw new ArgumentException(
                Invariant(
                    $"The field has {Space.Components.Count} components, but the space has {space.Components.Count}."
                ),
                nameof(space)
            );
        if (space == Space)
            return this;
        if (
            space.Components.Count == 1
            && space.Mesh.IsNumberedLike(Space.Mesh)
            && space.Mesh.Geometry.Vertices.AsSpan().SequenceEqual(Space.Mesh.Geometry.Vertices)
            && (space.Degree, space.IsContinuous) == (Space.Degree, Space.IsContinuous)
        )
            return new Field(Values, space);
        return space.Components.Count == 1
            ? space.Mesh.Geometry == Space.Mesh.Geometry
                ? Interpolate(space, Value)
                : new Field(space.NodesIn(Space.Mesh).Sample(this), space)
            : new Field(
                [.. Components.Zip(space.Components).SelectMany(pair => pair.First.TransferTo(pair.Second).Values)],
                space
            );
    }

    /// <summary>This field plus a multiple of another in the same space, without a field in between.</summary>
    public Field Plus(double factor, Field other)
    {
        if (other.Space != Space)
            throw new ArgumentException("The fields are in different spaces. Use TransferTo first.", nameof(other));
        var sum = Transient.Allocate<double>(Values.Length);
        Parallelism.For(sum.Length, Parallelism.VectorBlock, (start, end) =>
            Vectors.AddScaled(Values.AsSpan(start), factor, other.Values.AsSpan(start), sum.AsSpan(start..end))
        );
        return new Field(sum, Space);
    }

    /// <summary>The same coefficients in a space that is numbered alike, as on a mesh that has moved.</summary>
    internal Field In(FunctionSpace space) => space == Space ? this : new Field(Values, space);

    /// <summary>The polynomials of a scalar field on some cells, or on all if they are null, as x components.</summary>
    internal CellPolynomials Expand(List<int>? cells)
    {
        Space.RequireScalar();
        return new CellPolynomials(Space.Element, cells?.Count ?? Space.Mesh.Cells.Count, (index, nodal) =>
        {
            var dofs = Space.CellDofs(cells?[index] ?? index);
            for (var node = 0; node < nodal.Length; node++)
                nodal[node] = new Vector2D(Values[dofs[node]], 0);
        });
    }
}
