using System.Numerics;

namespace FemCore;

/// <summary>
/// A binary tree of bounding boxes over the cells, which finds a point in logarithmic time however the mesh is graded.
/// </summary>
internal sealed class CellTree
{
    private const double Tolerance = 1e-10;

    // A side that has been cut from a longer one keeps the error of that, so its allowance never falls below this share
    // of its bulge.
    private const double LeastShareOfBulge = 5e-5;

    private readonly Topology topology;
    private readonly Geometry geometry;
    private readonly int[] cells;
    private readonly int firstLeaf;

    // Node k has the children 2k and 2k + 1, and the root is 1.
    private readonly Box[] boxes;

    public CellTree(Geometry geometry, Topology topology)
    {
        this.topology = topology;
        this.geometry = geometry;
        cells = geometry.SpatialOrder;
        firstLeaf = (int)BitOperations.RoundUpToPowerOf2((uint)cells.Length);
        boxes = new Box[2 * firstLeaf];
        for (var leaf = 0; leaf < firstLeaf; leaf++)
            boxes[firstLeaf + leaf] = leaf < cells.Length ? Bound(cells[leaf]) : Box.Empty;
        for (var node = firstLeaf - 1; node > 0; node--)
            boxes[node] = boxes[2 * node].Union(boxes[2 * node + 1]);
    }

    public Location? Locate(Vector2D position, int node = 1)
    {
        if (!boxes[node].Contains(position))
            return null;
        if (node < firstLeaf)
            return Locate(position, 2 * node) ?? Locate(position, 2 * node + 1);
        var cell = cells[node - firstLeaf];
        var reference = geometry.Reference(cell, position);
        var distance = ReferenceTriangle.NearestSide(reference).Distance;
        return distance >= -Tolerance || distance >= -geometry.RoundOff(cell) * geometry.Chords(cell).Inverse.Norm
            ? new Location(cell, reference)
            : null;
    }

    /// <summary>
    /// The place on a curved wall for a point that is outside the mesh only because the cells approximate that wall.
    /// </summary>
    public Location? LocateOnCurvedWall(Vector2D position)
    {
        var near = new List<int>();
        FindNear(new Box(position, position), near);
        foreach (var cell in near.Where(geometry.IsCurved))
        {
            for (var side = 0; side < 3; side++)
            {
                if (topology.Touching(3 * cell + side) >= 0)
                    continue;
                var wall = new CellSide(cell, side);
                var foot = NearestOnSide(wall, position);
                if ((geometry.Position(foot) - position).Length <= Allowance(wall))
                    return foot;
            }
        }

        return null;
    }

    /// <summary>Adds the cells whose boxes meet a given one to a list.</summary>
    public void FindNear(Box box, List<int> found, int node = 1)
    {
        if (!boxes[node].Meets(box))
            return;
        if (node >= firstLeaf)
        {
            found.Add(cells[node - firstLeaf]);
            return;
        }

        FindNear(box, found, 2 * node);
        FindNear(box, found, 2 * node + 1);
    }

    /// <summary>The place on a side of a cell that is nearest to a point outside the mesh.</summary>
    public Location Nearest(Vector2D position)
    {
        var best = (Place: new Location(0, default), DistanceSquared: double.PositiveInfinity);
        Search(1);
        return best.Place;

        void Search(int node)
        {
            if (!(boxes[node].DistanceSquared(position) < best.DistanceSquared))
                return;
            if (node < firstLeaf)
            {
                var nearer =
                    boxes[2 * node].DistanceSquared(position) <= boxes[2 * node + 1].DistanceSquared(position) ? 0 : 1;
                Search(2 * node + nearer);
                Search(2 * node + 1 - nearer);
                return;
            }

            for (var side = 0; side < 3; side++)
            {
                var place = NearestOnSide(new CellSide(cells[node - firstLeaf], side), position);
                var distanceSquared = (geometry.Position(place) - position).LengthSquared;
                if (distanceSquared < best.DistanceSquared)
                    best = (place, distanceSquared);
            }
        }
    }

    private Location NearestOnSide(CellSide side, Vector2D position)
    {
        var fraction = 0.5;
        for (var step = 0; step < (geometry.IsCurved(side.Cell) ? 6 : 1); step++)
        {
            var tangent = geometry.Tangent(side, fraction);
            fraction = Math.Clamp(
                fraction + tangent.Dot(position - geometry.Position(side.At(fraction))) / tangent.LengthSquared,
                0,
                1
            );
        }

        return side.At(fraction);
    }

    /// <summary>
    /// How far a side may miss the curve that it was made for. One of order q that interpolates an arc of the angle θ
    /// misses it by about (θ/16)^(q − 1) of its bulge; this is four times that.
    /// </summary>
    private double Allowance(CellSide side)
    {
        var start = geometry.Position(side.At(0));
        var chord = geometry.Position(side.At(1)) - start;
        var bulge =
            Enumerable
                .Range(1, 3)
                .Max(quarter => Math.Abs(chord.Cross(geometry.Position(side.At(quarter / 4.0)) - start)))
            / chord.Length;
        var angle = 8 * bulge / chord.Length;
        return bulge * Math.Max(4 * Math.Pow(angle / 16, geometry.Element.Degree - 1), LeastShareOfBulge);
    }

    private Box Bound(int cell)
    {
        // A curved side bulges a little beyond its nodes.
        var size = geometry.Chords(cell).Norm;
        return geometry.IsCurved(cell)
            ? Box.Around(geometry.Nodes(cell)).Widened(0.1 * size)
            : geometry.BoxOfCorners(cell).Widened(Tolerance * size + geometry.RoundOff(cell));
    }
}
