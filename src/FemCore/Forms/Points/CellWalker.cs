namespace FemCore;

/// <summary>Steps through the quadrature points of cells, or through other points that have the weight 1.</summary>
internal sealed class CellWalker : Walker
{
    private readonly double[]? shares;

    public CellWalker(Mesh mesh, int degree, int components, bool withThirds = false)
        : this(mesh, Quadrature.OnTriangle(degree).PointSet, components, withThirds) =>
        shares = Quadrature.OnTriangle(degree).WeightArray;

    public CellWalker(Mesh mesh, PointSet points, int components, bool withThirds)
        : base(mesh, points, sides: 1, components, withThirds)
    {
        Array.Fill(Weights, 1);
        Point = new CellPoint(Samplers[0], new ShapeFunctions(Tape, 1, 0)) { Weights = Weights };
    }

    public CellPoint Point { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void MoveTo(int index)
    {
        var sampler = Samplers[0];
        var weights = Weights;
        sampler.MoveTo(index, sampler.Points);
        for (var point = 0; shares is not null && point < weights.Length; point++)
            weights[point] = 0.5 * shares[point] * sampler.Jacobian(point).Determinant;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public override void Select(int point)
    {
        Tape.BeginPoint(point);
        Point.Index = point;
    }
}
