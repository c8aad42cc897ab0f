using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>
/// The geometry and the fields at a set of points of one cell. One thread owns a sampler, unless it stays in one place.
/// </summary>
internal sealed partial class CellSampler
{
    public const int RememberedFields = 16;

    private readonly Geometry geometry;
    private readonly bool isInSubmesh;
    private readonly AlignedArray<Frame<Quad>> frameLanes;
    private readonly FieldSamples?[] samples = new FieldSamples[RememberedFields];

    // On a curved cell, the offsets in x and in y from its first corner.
    private readonly JetLanes[] alongX,
        alongY;
    private (Field? Field, FieldSamples? Samples) newest,
        next;
    private Vector2D origin;
    private Tensor2D chords;
    private Tensor2D curvedRotation;
    private int oldest;

    // Laws need only the positions in a curved cell, so its derivatives wait until something asks for them.
    private bool lacksFrames;

    // The answers for the present cell, since a law asks for the same few regions at every point.
    private readonly List<(string Region, bool IsIn)> regions = [];
    private long regionsVisit;

    public CellSampler(Mesh mesh, PointSet points)
    {
        Mesh = mesh;
        geometry = mesh.Geometry;
        isInSubmesh = mesh.Source is not null;
        Points = points;
        frameLanes = new AlignedArray<Frame<Quad>>(mesh.GeometryOrder > 1 ? JetLanes.Groups(points.Count) : 1);
        alongX = mesh.GeometryOrder > 1 ? new JetLanes[frameLanes.Length] : [];
        alongY = mesh.GeometryOrder > 1 ? new JetLanes[frameLanes.Length] : [];
    }

    public Mesh Mesh { get; }

    public PointSet Points { get; private set; }

    public int Cell { get; private set; }

    public bool IsCurved { get; private set; }

    /// <summary>Counts the moves, so that what was found in one cell is not taken for another's.</summary>
    public long Visit { get; private set; }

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
        Visit++;
        lacksFrames = IsCurved;
        if (!IsCurved)
            MapStraightCell(jacobian);
        else if (IsFixed)
            RequireFrames();
        else
            PlaceCurvedCell();
    }

    /// <summary>Gives the present cell's derivatives in turned axes, as across the seam of a sector.</summary>
    public void Turn(Tensor2D rotation)
    {
        RequireFrames();

        // The offsets stay in the mesh's own axes, so the turned ones go elsewhere.
        if (IsCurved)
            MapCurvedCell(rotation, stackalloc JetLanes[alongX.Length], stackalloc JetLanes[alongY.Length]);
        else
            MapStraightCell(rotation * chords);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Frame<double> Frame(int point) => Frames(point / JetLanes.Count).At(point % JetLanes.Count);

    /// <summary>The derivatives of x and y by the reference coordinates, in the mesh's own axes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Tensor2D Jacobian(int point)
    {
        if (!IsCurved)
            return chords;
        RequireFrames();
        return new Tensor2D(
            JetLanes.At(ref alongX[0], point, 1),
            JetLanes.At(ref alongX[0], point, 2),
            JetLanes.At(ref alongY[0], point, 1),
            JetLanes.At(ref alongY[0], point, 2)
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector2D Position(int point) =>
        origin
        + (
            IsCurved
                ? new Vector2D(JetLanes.At(ref alongX[0], point, 0), JetLanes.At(ref alongY[0], point, 0))
                : chords * Points.Points[point]
        );

    /// <summary>The frames at a group of points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref readonly Frame<Quad> Frames(int group)
    {
        RequireFrames();
        return ref frameLanes[IsCurved ? group : 0];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public FieldSamples Of(Field field) =>
        field == newest.Field ? newest.Samples!
        : field == next.Field ? next.Samples!
        : Find(field);

    public bool IsIn(string region)
    {
        if (IsFixed)
            return Mesh.IsInRegion(Cell, region);
        if (regionsVisit != Visit)
            regions.Clear();
        regionsVisit = Visit;
        foreach (var known in regions)
        {
            if (ReferenceEquals(known.Region, region))
                return known.IsIn;
        }

        regions.Add((region, Mesh.IsInRegion(Cell, region)));
        return regions[^1].IsIn;
    }

    /// <summary>
    /// Turns every <paramref name="stride"/>th jet of weights on physical derivatives into weights on reference ones.
    /// They belong to the listed points.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ToReference(Span<Jet> weights, int stride, bool withHessian, int[] points)
    {
        if (!IsCurved)
            JetFrames.ToReference(frameLanes[0], weights, stride, withHessian);
        for (var index = 0; IsCurved && index * stride < weights.Length; index++)
            weights[index * stride] = Frame(points[index]).ToReference(weights[index * stride]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> DofsOf(Field field) =>
        field.Space.CellDofs(isInSubmesh ? Mesh.CellIn(field.Space.Mesh, Cell) : Cell);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private FieldSamples Find(Field field)
    {
        if (!IsFixed)
            return Remembered(field) ?? Remember(field);

        // These samples are complete before any thread sees them, and are never written again.
        lock (samples)
        {
            if (Remembered(field) is { } known)
                return known;
            var added = Remember(field);
            added.Complete();
            return added;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private FieldSamples? Remembered(Field field)
    {
        foreach (var candidate in samples)
        {
            if (candidate?.Field == field)
                return candidate;
        }

        return null;
    }

    private FieldSamples Remember(Field field)
    {
        field.Space.RequireScalar();
        if (Mesh.CellIn(field.Space.Mesh, Cell) < 0)
            throw new ArgumentException(
                "The field lives on another mesh than this point. Evaluate it at the point's Position, "
                    + "or interpolate it first.",
                nameof(field)
            );
        var added = new FieldSamples(this, field);
        samples[oldest] = added;
        oldest = (oldest + 1) % RememberedFields;
        if (!IsFixed)
        {
            next = newest;
            newest = (field, added);
        }

        return added;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MapStraightCell(Tensor2D jacobian)
    {
        frameLanes[0]
            .Invert(
                Vector256.Create(jacobian.XX),
                Vector256.Create(jacobian.XY),
                Vector256.Create(jacobian.YX),
                Vector256.Create(jacobian.YY)
            );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void RequireFrames()
    {
        if (lacksFrames)
            MapCurvedCell(Tensor2D.Identity, alongX, alongY);
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void PlaceCurvedCell()
    {
        var table = Points.Table(geometry.Element);
        var nodes = geometry.Nodes(Cell);
        Span<double> x = stackalloc double[nodes.Length];
        Span<double> y = stackalloc double[nodes.Length];
        for (var node = 0; node < nodes.Length; node++)
            (x[node], y[node]) = nodes[node] - origin;
        for (var group = 0; group < alongX.Length; group++)
        {
            alongX[group].Low.First = table.CombineValues(group, x);
            alongY[group].Low.First = table.CombineValues(group, y);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void MapCurvedCell(Tensor2D rotation, Span<JetLanes> x, Span<JetLanes> y)
    {
        lacksFrames = false;
        curvedRotation = rotation;
        Interpolate(new Vector2D(rotation.XX, rotation.XY), x);
        Interpolate(new Vector2D(rotation.YX, rotation.YY), y);
        for (var group = 0; group < x.Length; group++)
        {
            ref readonly JetLanes ofX = ref x[group],
                ofY = ref y[group];
            frameLanes[group].Invert(ofX.Low.Second, ofX.Low.Third, ofY.Low.Second, ofY.Low.Third);
            frameLanes[group]
                .Curve(
                    (ofX.High.First, ofX.High.Second, ofX.High.Third),
                    (ofY.High.First, ofY.High.Second, ofY.High.Third)
                );
        }
    }

    /// <summary>The jets in ξ and η of one coordinate of a curved cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Interpolate(Vector2D axis, Span<JetLanes> jets)
    {
        var table = Points.Table(geometry.Element);
        var nodes = geometry.Nodes(Cell);
        Span<double> offsets = stackalloc double[nodes.Length];
        for (var node = 0; node < nodes.Length; node++)
            offsets[node] = (nodes[node] - origin).Dot(axis);
        for (var group = 0; group < jets.Length; group++)
        {
            jets[group].Low = table.Combine(group, isHigh: false, offsets);
            jets[group].High = table.Combine(group, isHigh: true, offsets);
        }
    }
}
