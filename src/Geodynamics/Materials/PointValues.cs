namespace Geodynamics;

/// <summary>Sets a finite value for each point of a cell, to which it moves the given point.</summary>
internal delegate void CellFill(MeshPoint point, Span<double> values);

/// <summary>
/// One column of a material table: a property at the quadrature points of all cells. It is filled and checked when
/// first needed, and is safe to share between threads.
/// </summary>
internal sealed class PointValues(string name, Mesh mesh, int quadratureDegree, CellFill fill)
{
    private readonly int pointsPerCell = Quadrature.OnTriangle(quadratureDegree).Points.Count;
    private readonly CellFill fill = fill;
    private double[]? values;
    private object? gate;

    /// <summary>A column of any quantity.</summary>
    public PointValues(string name, Mesh mesh, int quadratureDegree, Func<MeshPoint, double> quantity)
        : this(name, mesh, quadratureDegree, PointByPoint(name, quantity)) { }

    public ReadOnlySpan<double> Values => values ?? Fill();

    /// <summary>The value at a point of the same quadrature.</summary>
    public double this[MeshPoint point]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => At(point.Cell, point.Index);
    }

    /// <summary>The values at a point of a batch.</summary>
    public Lanes this[BatchPoint point]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => point.Read(values ?? Fill());
    }

    public string Name => name;

    /// <summary>The number of values at a point: 1, or 2 for a vector.</summary>
    public int Width { get; init; } = 1;

    public bool IsFilled => values is not null;

    private (Mesh Mesh, Quadrature Rule) Points => (mesh, Quadrature.OnTriangle(quadratureDegree));

    /// <summary>The value at a point of the same quadrature, in a given cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(int cell, int index) => (values ?? Fill())[cell * pointsPerCell + index];

    /// <summary>The vector at a point of the same quadrature.</summary>
    public Vector2D Vector(MeshPoint point)
    {
        var first = 2 * (point.Cell * pointsPerCell + point.Index);
        return new Vector2D(Values[first], Values[first + 1]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double RequireFinite(string name, double value, MeshPoint point) =>
        double.IsFinite(value) ? value : Refuse(name, value, point);

    /// <summary>
    /// Fills some columns of one mesh and one quadrature in a single sweep, in which their laws share the fields.
    /// </summary>
    public static void Fill(PointValues[] columns)
    {
        foreach (var (column, found) in columns.Zip(Evaluate(columns)))
            column.values ??= found;
    }

    private static CellFill PointByPoint(string name, Func<MeshPoint, double> quantity) =>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        (point, values) =>
        {
            for (var index = 0; index < values.Length; index++)
            {
                point.Index = index;
                values[index] = RequireFinite(name, quantity(point), point);
            }
        };

    private double[] Fill() => LazyInitializer.EnsureInitialized(ref values, ref gate, () => Evaluate([this])[0]);

    private static double[][] Evaluate(PointValues[] columns)
    {
        var (mesh, rule) = columns[0].Points;
        var count = rule.Points.Count;
        var found = Array.ConvertAll(columns, column =>
            Transient.Allocate<double>(checked(mesh.Cells.Count * count * column.Width))
        );
        Sampling.Visit(mesh, cells: null, rule.Points, InCell, visitsPerCell: 1);
        return found;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void InCell(MeshPoint point)
        {
            for (var column = 0; column < columns.Length; column++)
            {
                var length = count * columns[column].Width;
                columns[column].fill(point, found[column].AsSpan(point.Cell * length, length));
            }
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static double Refuse(string name, double value, MeshPoint point) =>
        throw new NotFiniteNumberException(
            Invariant($"The {name} is not finite: it is {value} at {point.Position}, in cell {point.Cell}."),
            value
        );
}
