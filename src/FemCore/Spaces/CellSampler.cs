namespace FemCore;

/// <summary>
/// The geometry and the fields at a set of points of one cell. A field is evaluated at all the points when it is first
/// asked for at one, which is where the SIMD kernels get their length. One thread owns a sampler, unless it stays in
/// one place.
/// </summary>
internal sealed partial class CellSampler
{
    private const int RememberedFields = 16;

    private readonly Geometry geometry;
    private readonly bool isInSubmesh;
    private readonly Frame[] frames;
    private readonly Samples?[] samples = new Samples[RememberedFields];
    private readonly double[] coefficients = new double[
        (LagrangeElement.MaximumDegree + 1) * (LagrangeElement.MaximumDegree + 2) / 2
    ];
    private readonly Jet[] coordinates;
    private (Field? Field, Samples? Samples) newest,
        next;
    private Vector2D origin;
    private Tensor2D chords;
    private Tensor2D curvedRotation;
    private long visit;
    private int oldest;

    // The answers for the present cell, since a law asks for the same few regions at every point.
    private readonly List<(string Region, bool IsIn)> regions = [];
    private long regionsVisit;

    public CellSampler(Mesh mesh, PointSet points)
    {
        Mesh = mesh;
        geometry = mesh.Geometry;
        isInSubmesh = mesh.Source is not null;
        Points = points;
        frames = new Frame[mesh.GeometryOrder > 1 ? points.Count : 1];
        coordinates = mesh.GeometryOrder > 1 ? new Jet[2 * BasisTable.Padded(points.Count)] : [];
    }

    public Mesh Mesh { get; }

    public PointSet Points { get; private set; }

    public int Cell { get; private set; }

    public bool IsCurved { get; private set; }

    /// <summary>
    /// Whether it never moves on, so that the user may keep its point and read fields there from any thread.
    /// </summary>
    public bool IsFixed { get; init; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MoveTo(int cell, PointSet points)
    {
        var jacobian = geometry.Chords(cell);
        Cell = cell;
        IsCurved = geometry.IsCurved(cell);
        origin = geometry.Corner(cell, 0);
        chords = jacobian;
        if (Points != points)
            Points = points;
        visit++;
        if (IsCurved)
            MapCurvedCell(Tensor2D.Identity);
        else
            frames[0].Set(jacobian);
    }

    /// <summary>Gives the present cell's derivatives in turned axes, as across the seam of a sector.</summary>
    public void Turn(Tensor2D rotation)
    {
        if (IsCurved)
            MapCurvedCell(rotation);
        else
            frames[0].Set(rotation * chords);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref readonly Frame Frame(int point) => ref frames[IsCurved ? point : 0];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector2D Position(int point) =>
        origin
        + (
            IsCurved
                ? new Vector2D(coordinates[2 * point].Value, coordinates[2 * point + 1].Value)
                : chords * Points.Points[point]
        );

    /// <summary>A field's jet at a point; its Hessian is valid only if asked for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref readonly Jet Sample(Field field, int point, bool withHessian)
    {
        var found =
            field == newest.Field ? newest.Samples!
            : field == next.Field ? next.Samples!
            : Find(field);
        if ((withHessian ? found.HessianVisit : found.GradientVisit) != visit)
            Refresh(found, withHessian);
        return ref found.Jets[point];
    }

    public bool IsIn(string region)
    {
        if (IsFixed)
            return Mesh.IsInRegion(Cell, region);
        if (regionsVisit != visit)
            regions.Clear();
        regionsVisit = visit;
        foreach (var known in regions)
        {
            if (ReferenceEquals(known.Region, region))
                return known.IsIn;
        }

        regions.Add((region, Mesh.IsInRegion(Cell, region)));
        return regions[^1].IsIn;
    }

    /// <summary>A field's value at a point. Most fields that laws read need no more.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Value(Field field, int point)
    {
        var found =
            field == newest.Field ? newest.Samples!
            : field == next.Field ? next.Samples!
            : Find(field);
        if (found.ValueVisit != visit)
            RefreshValues(found);
        return found.Values[point];
    }

    /// <summary>Writes a field's jets at all points to every <paramref name="stride"/>th entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(Field field, BasisTable table, bool withHessian, Span<Jet> jets, int stride)
    {
        var first = Gather(field);
        var local = coefficients;
        if (withHessian)
            table.Combine(local, jets, stride);
        else
            table.CombineWithoutHessian(local, jets, stride);
        if (!IsCurved)
        {
            JetMap.Apply(
                frames[0].Inverse.Transpose,
                isForWeights: false,
                jets[..((Points.Count - 1) * stride + 1)],
                stride,
                withHessian,
                first
            );
            return;
        }

        for (var point = 0; point < frames.Length; point++)
        {
            jets[point * stride].Value += first;
            frames[point].ToPhysical(ref jets[point * stride], withHessian);
        }
    }

    /// <summary>
    /// Turns every <paramref name="stride"/>th jet of weights on physical derivatives into weights on reference ones.
    /// They belong to the listed points, or by default to each in turn.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ToReference(Span<Jet> weights, int stride, bool withHessian, int[]? points = null)
    {
        if (!IsCurved)
            JetMap.Apply(frames[0].Inverse, isForWeights: true, weights, stride, withHessian);
        for (var index = 0; IsCurved && index * stride < weights.Length; index++)
            frames[points?[index] ?? index].WeightsToReference(ref weights[index * stride]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<int> DofsOf(Field field) =>
        field.Space.CellDofs(isInSubmesh ? Mesh.CellIn(field.Space.Mesh, Cell) : Cell);

    /// <summary>
    /// Fills the coefficients with a field's differences from its first node, and returns the value there. Their
    /// derivatives lose fewer digits than those of the values themselves.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Gather(Field field)
    {
        var dofs = DofsOf(field);
        var values = field.Values;
        var local = coefficients;
        var first = values[dofs[0]];
        for (var node = 0; node < dofs.Length; node++)
            local[node] = values[dofs[node]] - first;
        return first;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void RefreshValues(Samples found)
    {
        Points.Table(found.Field.Space.Element).CombineValues(Gather(found.Field), coefficients, found.Values);
        found.ValueVisit = visit;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Samples Find(Field field)
    {
        if (!IsFixed)
            return Remembered(field) ?? Remember(field);

        // These samples are complete before any thread sees them, and are never written again.
        lock (samples)
        {
            if (Remembered(field) is { } known)
                return known;
            var added = Remember(field);
            Refresh(added, withHessian: true);
            RefreshValues(added);
            return added;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Samples? Remembered(Field field)
    {
        foreach (var candidate in samples)
        {
            if (candidate?.Field == field)
                return candidate;
        }

        return null;
    }

    private Samples Remember(Field field)
    {
        field.Space.RequireScalar();
        if (Mesh.CellIn(field.Space.Mesh, Cell) < 0)
            throw new ArgumentException(
                "The field lives on another mesh than this point. Evaluate it at the point's Position, "
                    + "or interpolate it first.",
                nameof(field)
            );
        var added = new Samples(field, new AlignedArray<Jet>(BasisTable.Padded(Points.Count)));
        samples[oldest] = added;
        oldest = (oldest + 1) % RememberedFields;
        if (!IsFixed)
        {
            next = newest;
            newest = (field, added);
        }

        return added;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Refresh(Samples found, bool withHessian)
    {
        // A field whose Hessian was needed in one cell will need it in the next.
        withHessian |= found.HessianVisit > 0;
        Evaluate(found.Field, Points.Table(found.Field.Space.Element), withHessian, found.Jets.Span, 1);
        found.GradientVisit = visit;
        found.HessianVisit = withHessian ? visit : 0;
    }

    private void MapCurvedCell(Tensor2D rotation)
    {
        curvedRotation = rotation;
        var table = Points.Table(geometry.Element);
        var nodes = geometry.Nodes(Cell);
        for (var axis = 0; axis < 2; axis++)
        {
            for (var node = 0; node < nodes.Length; node++)
                coefficients[node] = axis == 0 ? nodes[node].X - origin.X : nodes[node].Y - origin.Y;
            table.Combine(coefficients, coordinates.AsSpan(axis), 2);
        }

        for (var point = 0; point < Points.Count; point++)
        {
            var (x, y) = (coordinates[2 * point], coordinates[2 * point + 1]);
            if (rotation.XY != 0 || rotation.XX != 1)
                (x, y) = (rotation.XX * x + rotation.XY * y, rotation.YX * x + rotation.YY * y);
            frames[point].Set(new Tensor2D(x.X, x.Y, y.X, y.Y), x.Hessian, y.Hessian);
        }
    }

    private sealed class Samples(Field source, AlignedArray<Jet> jets)
    {
        public Field Field => source;

        public AlignedArray<Jet> Jets => jets;

        public double[] Values { get; } = new double[jets.Length];

        public long ValueVisit { get; set; }

        public long GradientVisit { get; set; }

        public long HessianVisit { get; set; }
    }
}
