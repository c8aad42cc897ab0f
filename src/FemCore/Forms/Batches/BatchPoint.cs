using System.Runtime.InteropServices;

namespace FemCore;

/// <summary>Finds a quantity, made of <see cref="Lanes"/> alone, at all the points of a batch.</summary>
internal delegate void BatchFill<in TPoint, T>(TPoint point, Span<T> values);

/// <summary>
/// The same quadrature point in several cells, with a cell in each lane. The library moves it on after each callback, so
/// do not keep it.
/// </summary>
public sealed class BatchPoint
{
    private static readonly BatchFill<BatchPoint, LaneVector> Positions = (point, into) => point.Cells.Positions(into);
    private static readonly Func<MeshPoint, Vector2D> Inside = point => point.Position;

    private readonly Batch batch;
    private readonly BatchColumns columns;
    private AlignedArray<Lanes> scratch;

    internal BatchPoint(Batch batch, BatchCells cells)
    {
        this.batch = batch;
        Cells = cells;
        columns = new BatchColumns(batch);
    }

    /// <summary>The number of this point among those of the quadrature.</summary>
    public int Index => batch.Index;

    /// <summary>The areas or lengths for which the point stands in the quadrature.</summary>
    public Lanes Weight => batch.Weight(batch.Index);

    /// <summary>
    /// The positions. On a side of a facet they lie just inside that side's cell, so a coefficient may jump across it.
    /// </summary>
    public LaneVector Position => batch.Facet is null ? ExactPosition : Tabulated<Vector2D, LaneVector>(Inside);

    /// <summary>The areas of the cells.</summary>
    public Lanes CellArea => Cells.Area;

    internal LaneVector ExactPosition => Read(Positions);

    internal BatchCells Cells { get; }

    internal Batch Batch => batch;

    /// <summary>The value of a scalar field on the same mesh.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Value(Field field) => Jet(field, JetParts.Value).Value;

    /// <summary>The value of a vector field on the same mesh.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LaneVector Value(VectorField field) =>
        field.IsPlainCurl ? Curl(Jet(field.First, JetParts.Gradient)) : VariedValue(field);

    /// <summary>Some parts of a scalar field on the same mesh. The others are not numbers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref readonly LaneJet Jet(Field field, JetParts parts)
    {
        var column = columns.Of(field, parts);
        if (column.IsStale)
            FillJets(column, field, parts);
        return ref column.Present<LaneJet>();
    }

    /// <summary>An entry of a table that has a value for each quadrature point, cell after cell.</summary>
    /// <exception cref="ArgumentException">The table has another length.</exception>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Read(double[] table)
    {
        var column = columns.Of(table);
        if (column.IsStale)
            FillFromTable(column, table);
        return column.Present<Lanes>();
    }

    /// <summary>Any function of a point in a cell, which is called for each lane.</summary>
    public Lanes Evaluate(Func<MeshPoint, double> function) => AtPresent<double, Lanes>(function);

    /// <summary>The same for a vector.</summary>
    public LaneVector Evaluate(Func<MeshPoint, Vector2D> function) => AtPresent<Vector2D, LaneVector>(function);

    /// <summary>
    /// A function's structure of doubles, as one of as many lanes. It is called once for each point and its results are
    /// kept, so it must not depend on anything that changes within a batch.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal ref readonly TLanes Tabulated<T, TLanes>(Func<MeshPoint, T> function)
        where T : unmanaged
        where TLanes : struct
    {
        var column = columns.Of(function);
        if (column.IsStale)
            FillLaneByLane(column, function);
        return ref column.Present<TLanes>();
    }

    /// <summary>A quantity that a function finds for the whole batch. The function may move the batch's point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal ref readonly T Read<T>(BatchFill<BatchPoint, T> fill)
        where T : struct => ref Read(this, fill);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal ref readonly T Read<TPoint, T>(TPoint point, BatchFill<TPoint, T> fill)
        where T : struct
    {
        var column = columns.Of(fill);
        if (column.IsStale)
            Fill(column, point, fill);
        return ref column.Present<T>();
    }

    internal BatchColumns.Column ColumnOf(object source) => columns.Of(source);

    /// <summary>Writes a structure of doubles into one lane of its entry in a column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static void Put<T>(Span<Lanes> column, int point, int lane, T value)
        where T : unmanaged
    {
        var width = Unsafe.SizeOf<T>() / sizeof(double);
        for (var part = 0; part < width; part++)
            Lanes.At(ref column[point * width + part], 0, lane) = Unsafe.Add(ref Unsafe.As<T, double>(ref value), part);
    }

    /// <summary>Gives the spare lanes of a column the values of the last one in use.</summary>
    internal void Pad(Span<Lanes> column)
    {
        for (var lane = batch.Count; lane < Lanes.Count; lane++)
        {
            foreach (ref var entry in column)
                Lanes.At(ref entry, 0, lane) = entry[batch.Count - 1];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static LaneVector Curl(in LaneJet potential) => new(potential.Gradient.Y, -potential.Gradient.X);

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void Fill<TPoint, T>(BatchColumns.Column column, TPoint point, BatchFill<TPoint, T> fill)
        where T : struct
    {
        var present = batch.Index;
        fill(point, MemoryMarshal.Cast<Lanes, T>(column.Renew(Unsafe.SizeOf<T>() / Unsafe.SizeOf<Lanes>())));
        batch.Index = present;
    }

    /// <summary>On the axis, the quotient by the radius is replaced by its limit.</summary>
    private LaneVector VariedValue(VectorField field)
    {
        var value = field.Second is { } second
            ? new LaneVector(Value(field.First), Value(second))
            : Curl(Jet(field.First, JetParts.Gradient));
        if (field.Section == Section.SphericalAnnulus)
            value -= Value(field.First) * field.Section.Curvature(ExactPosition).Perpendicular();
        if (field.Section == Section.Axisymmetric)
            value = new LaneVector(
                value.X,
                value.Y - Lanes.IfPositive(ExactPosition.X, Value(field.First) / ExactPosition.X, -value.Y)
            );
        if (field.Factor is { } factor)
            value = Value(factor) * value;
        return field.Addend is { } addend ? value + Value(addend) : value;
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void FillJets(BatchColumns.Column column, Field field, JetParts parts)
    {
        var (dofs, basis) = column.Interpolation ?? Prepare(column, field, parts);
        Cells.Interpolate(field, dofs, basis, ref scratch[0]);
        Cells.ToPhysical(
            ref scratch[0],
            basis,
            ref Unsafe.As<Lanes, LaneJet>(ref column.Renew(FemCore.Jet.Derivatives)[0])
        );
    }

    private (int[], LaneBasis) Prepare(BatchColumns.Column column, Field field, JetParts parts)
    {
        field.Space.RequireScalar();
        if (Cells.Mesh.CellIn(field.Space.Mesh, Cells.Cells[0]) < 0)
            throw new ArgumentException(
                "The field lives on another mesh than this point. Interpolate it first.",
                nameof(field)
            );

        var basis = Cells.Basis(field.Space.Element, parts);
        if (scratch.Length <= basis.FromDifferences.Room)
            scratch = new AlignedArray<Lanes>(basis.FromDifferences.Room + 1);
        MemoryMarshal.Cast<Lanes, double>(column.Renew(FemCore.Jet.Derivatives)).Fill(double.NaN);
        return (column.Interpolation = (Cells.DofsOf(field.Space), basis)).Value;
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void FillFromTable(BatchColumns.Column column, double[] table)
    {
        var count = batch.PointCount;
        if (batch.Facet is not null || table.Length != (long)count * Cells.Mesh.Cells.Count)
            throw new ArgumentException(
                Invariant($"A table is read in cells, and needs {count} values for each of the mesh's."),
                nameof(table)
            );

        Span<int> firsts = stackalloc int[Lanes.Count];
        for (var lane = 0; lane < firsts.Length; lane++)
            firsts[lane] = Cells.Cells[lane] * count;
        Lanes.Gather(ref table[0], firsts, column.Renew(1));
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void FillLaneByLane<T>(BatchColumns.Column column, Func<MeshPoint, T> function)
        where T : unmanaged
    {
        var values = column.Renew(Unsafe.SizeOf<T>() / sizeof(double));
        var singles = batch.Singles;
        for (var lane = 0; lane < batch.Count; lane++)
        {
            for (var index = 0; index < batch.PointCount; index++)
                Put(values, index, lane, function(singles.InCell(this, lane, index)));
        }

        Pad(values);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private TLanes AtPresent<T, TLanes>(Func<MeshPoint, T> function)
        where T : unmanaged
        where TLanes : struct
    {
        TLanes result = default;
        var values = MemoryMarshal.Cast<TLanes, Lanes>(new Span<TLanes>(ref result));
        for (var lane = 0; lane < batch.Count; lane++)
            Put(values, point: 0, lane, function(batch.Singles.InCell(this, lane, Index)));
        Pad(values);
        return result;
    }
}
