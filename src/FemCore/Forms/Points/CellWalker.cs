namespace FemCore;

/// <summary>Steps through the quadrature points of cells.</summary>
internal sealed class CellWalker : Walker
{
    public CellWalker(Mesh mesh, int degree, int components, bool withThirds = false)
        : base(mesh, Quadrature.OnTriangle(degree), sides: 1, components, withThirds) =>
        Point = new CellPoint(Samplers[0], new ShapeFunctions(Arena, 1, 0));

    public CellPoint Point { get; }

    public override void MoveTo(int index)
    {
        var sampler = Samplers[0];
        var weights = Weights;
        var shares = Rule.WeightArray;
        sampler.MoveTo(index, Rule.PointSet);
        for (var point = 0; point < weights.Length; point++)
            weights[point] = 0.5 * shares[point] * sampler.Frame(point).Determinant;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public override void Select(int point)
    {
        Arena.Reset();
        Point.Index = point;
    }
}
