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
    public double this[MeshPoint point] => (values ?? Fill())[point.Cell * pointsPerCell + point.Index];

    public double[] Fill() => LazyInitializer.EnsureInitialized(ref values, ref gate, Evaluate);

    private double[] Evaluate()
    {
        var found = GC.AllocateUninitializedArray<double>(checked(mesh.Cells.Count * pointsPerCell));
        mesh.ForEachPoint(Quadrature.OnTriangle(quadratureDegree).Points, point =>
        {
            var value = law(point);
            found[point.Cell * pointsPerCell + point.Index] = double.IsFinite(value) ? value : Refuse(value, point);
        });
        return found;
    }

    private double Refuse(double value, MeshPoint point) =>
        throw new NotFiniteNumberException(
            Invariant($"The {name} is not finite: it is {value} at {point.Position}, in cell {point.Cell}."),
            value
        );
}
