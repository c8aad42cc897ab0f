namespace Geodynamics;

/// <summary>
/// One column of a material table: a property at the quadrature points of all cells. It is filled and checked when
/// first needed, and is safe to share between threads.
/// </summary>
internal sealed class PointValues(string name, Mesh mesh, int quadratureDegree, Func<MeshPoint, double> law)
{
    private readonly int pointsPerCell = Quadrature.OnTriangle(quadratureDegree).Points.Count;
    private double[]? values;
    private object? gate;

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

    public bool IsFilled => values is not null;

    private (Mesh Mesh, Quadrature Rule) Points => (mesh, Quadrature.OnTriangle(quadratureDegree));

    /// <summary>The value at a point of the same quadrature, in a given cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(int cell, int index) => (values ?? Fill())[cell * pointsPerCell + index];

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

    private double[] Fill() => LazyInitializer.EnsureInitialized(ref values, ref gate, () => Evaluate([this])[0]);

    private static double[][] Evaluate(PointValues[] columns)
    {
        var (mesh, rule) = columns[0].Points;
        var count = rule.Points.Count;
        var found = Array.ConvertAll(columns, _ => Transient.Allocate<double>(checked(mesh.Cells.Count * count)));
        mesh.ForEachPoint(rule.Points, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (point) =>
        {
            for (var column = 0; column < columns.Length; column++)
                found[column][point.Cell * count + point.Index] = columns[column].Evaluate(point);
        });
        return found;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Evaluate(MeshPoint point) => RequireFinite(name, law(point), point);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static double Refuse(string name, double value, MeshPoint point) =>
        throw new NotFiniteNumberException(
            Invariant($"The {name} is not finite: it is {value} at {point.Position}, in cell {point.Cell}."),
            value
        );
}
