namespace FemCore;

/// <summary>Steps through the quadrature points of either boundary facets or inner ones.</summary>
internal sealed class FacetWalker : Walker
{
    private readonly Topology topology;
    private readonly PointSet[] sidePoints;
    private readonly Vector2D[] normals;
    private readonly double[] shares;

    public FacetWalker(Mesh mesh, int degree, int components, bool onBoundary, bool withThirds = false)
        : base(mesh, Quadrature.OnSide(0, degree).PointSet, onBoundary ? 1 : 2, components, withThirds)
    {
        topology = mesh.Topology;
        normals = new Vector2D[Weights.Length];
        sidePoints = [.. Enumerable.Range(0, 3).Select(side => Quadrature.OnSide(side, degree).PointSet)];
        Point = new FacetPoint(Samplers[0], onBoundary ? null : Samplers[1], Tape);
        shares = Quadrature.OnSide(0, degree).WeightArray;
        Point.Here.Weights = Point.There.Weights = Weights;
    }

    public FacetPoint Point { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void MoveTo(int index)
    {
        var halfEdge = topology.HalfEdgeOfFacet[index];
        var here = Samplers[0];
        var side = halfEdge % 3;
        here.MoveTo(halfEdge / 3, sidePoints[side]);
        LocalSides[0] = Point.Here.Side = Point.There.Side = side;
        if (!Point.IsBoundary)
        {
            var twin = topology.Twins[halfEdge];
            Samplers[1].MoveTo(twin / 3, sidePoints[twin % 3].Reversed);
            if (topology.Seams.Count > 0 && topology.Seams.TryGetValue(twin, out var seam) && seam.Rotates)
                Samplers[1].Turn(seam.Rotation);
            LocalSides[1] = Point.There.Side = twin % 3;
        }

        var direction = ReferenceTriangle.Direction(side);
        var length = 0.0;
        var speed = 0.0;
        var normal = default(Vector2D);
        for (var point = 0; point < normals.Length; point++)
        {
            if (point == 0 || here.IsCurved)
            {
                var tangent = here.Jacobian(point) * direction;
                speed = tangent.Length;
                normal = -1 / speed * tangent.Perpendicular();
            }

            normals[point] = normal;
            length += Weights[point] = shares[point] * speed;
        }

        Point.Facet = index;
        Point.Length = length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public override void Select(int point)
    {
        Tape.BeginPoint(point);
        Point.Here.Index = Point.There.Index = point;
        Tape.Normal = Point.Normal = normals[point];
    }
}
