using System.Globalization;
using System.Runtime.InteropServices;

namespace FemCore;

/// <summary>Makes a mesh of what an MSH file says.</summary>
internal sealed class MshMeshBuilder(MshContents contents, MshScanner scanner, Action<string>? warn)
{
    private readonly List<(int A, int B, int C)> triangles = new(contents.Faces.Count);
    private readonly List<int> faceOfCell = new(contents.Faces.Count);
    private readonly SortedDictionary<int, List<int>> regions = [];
    private readonly List<int> nodeOfVertex = [];
    private int[] vertexOfNode = [];
    private Vector2D[] points = [];

    public Mesh Build()
    {
        if (contents.Faces.Count == 0)
            throw scanner.ErrorInWholeFile(
                "there are no triangles. Once any physical group exists, Gmsh saves only the elements in one, so add a Physical Surface, and mesh with gmsh -2");
        points = ProjectToPlane();
        CutIntoTriangles();
        try
        {
            var mesh = new Mesh(nodeOfVertex.Select(node => points[node]), triangles.Select(cell => (vertexOfNode[cell.A], vertexOfNode[cell.B], vertexOfNode[cell.C])));
            if (contents.Faces.Max(face => face.Type.Order) is var order and > 1)
                mesh = mesh.WithCurvedCells(order, mesh.Cells.SelectMany((cell, index) => Curve(index, cell).Nodes(order)));
            return mesh.WithNames(Name("boundary", 1, FindBoundaries(mesh.Topology)), Name("region", 2, regions));
        }
        catch (InvalidCellException exception)
        {
            var face = contents.Faces[faceOfCell[exception.Cell]];
            throw scanner.Error(Invariant($"element {face.Tag} {exception.Fault}"), face.Position);
        }
    }

    private ReadOnlySpan<int> NodesOf(MshElement element) => CollectionsMarshal.AsSpan(contents.ElementNodes).Slice(element.FirstNode, element.Type.Nodes);

    private MshCurvedCell Curve(int index, (int A, int B, int C) cell)
    {
        var face = contents.Faces[faceOfCell[index]];
        var nodes = NodesOf(face).ToArray();
        return new(face.Type, Array.ConvertAll(nodes, node => points[node]), Array.ConvertAll([cell.A, cell.B, cell.C], vertex => Array.IndexOf(nodes, nodeOfVertex[vertex])));
    }

    /// <summary>Drops the coordinate that is constant over the cells.</summary>
    private Vector2D[] ProjectToPlane()
    {
        var (plan, elevation) = (Box.Empty, Box.Empty);
        foreach (var face in contents.Faces)
        {
            foreach (var node in NodesOf(face))
            {
                var (x, y, z) = contents.Nodes[node];
                (plan, elevation) = (plan.Union(new((x, y), (x, y))), elevation.Union(new((x, z), (x, z))));
            }
        }

        var flat = 1e-9 * Math.Max(plan.Size.Length, elevation.Size.Y) + 1e-15 * (plan.Lower.Length + elevation.Lower.Length);
        Converter<(double X, double Y, double Z), Vector2D> project =
            elevation.Size.Y <= flat ? node => (node.X, node.Y)
            : plan.Size.Y <= flat ? node => (node.X, node.Z)
            : plan.Size.X <= flat ? node => (node.Y, node.Z)
            : throw scanner.ErrorInWholeFile(
                Invariant($"the surface does not lie in a coordinate plane: it spans {plan.Size.X:G3}, {plan.Size.Y:G3} and {elevation.Size.Y:G3} along x, y and z"));
        return [.. contents.Nodes.ConvertAll(project)];
    }

    private void CutIntoTriangles()
    {
        // Version 2.2 repeats a cell for each group that it is in.
        var known = new Dictionary<(int, int, int), int>(contents.Faces.Count);
        vertexOfNode = new int[points.Length];
        for (var index = 0; index < contents.Faces.Count; index++)
        {
            var nodes = NodesOf(contents.Faces[index]);
            if (contents.Faces[index].Type.Corners == 3)
            {
                Add(index, nodes[0], nodes[1], nodes[2]);
                continue;
            }

            var start = Balance(nodes[0], nodes[1], nodes[2], nodes[3]) >= Balance(nodes[1], nodes[2], nodes[3], nodes[0]) - 1e-9 ? 0 : 1;
            Add(index, nodes[start], nodes[start + 1], nodes[start + 2]);
            Add(index, nodes[start], nodes[start + 2], nodes[(start + 3) % 4]);
        }

        for (var node = 0; node < points.Length; node++)
        {
            vertexOfNode[node] = vertexOfNode[node] == 0 ? -1 : nodeOfVertex.Count;
            if (vertexOfNode[node] >= 0)
                nodeOfVertex.Add(node);
        }

        void Add(int face, int a, int b, int c)
        {
            var (lowest, highest) = (Math.Min(a, Math.Min(b, c)), Math.Max(a, Math.Max(b, c)));
            ref var cell = ref CollectionsMarshal.GetValueRefOrAddDefault(known, (lowest, a ^ b ^ c ^ lowest ^ highest, highest), out var isRepeated);
            if (!isRepeated)
            {
                (cell, vertexOfNode[a], vertexOfNode[b], vertexOfNode[c]) = (triangles.Count, 1, 1, 1);
                triangles.Add((a, b, c));
                faceOfCell.Add(face);
            }

            foreach (var group in contents.Faces[face].Groups)
                (regions.GetValueOrDefault(group) ?? (regions[group] = [])).Add(cell);
        }
    }

    /// <summary>How well the diagonal from a to c cuts a quadrilateral: the product of both triangles' heights over it, negative if it lies outside.</summary>
    private double Balance(int a, int b, int c, int d)
    {
        var diagonal = points[c] - points[a];
        return (points[b] - points[a]).Cross(diagonal) / diagonal.LengthSquared * (diagonal.Cross(points[d] - points[a]) / diagonal.LengthSquared);
    }

    private SortedDictionary<int, List<int>> FindBoundaries(Topology topology)
    {
        var (boundaries, strays) = (new SortedDictionary<int, List<int>>(), new SortedSet<int>());
        foreach (var line in contents.Lines)
        {
            var halfEdge = topology.FindEdge(vertexOfNode[NodesOf(line)[0]], vertexOfNode[NodesOf(line)[1]]);
            foreach (var group in line.Groups)
            {
                boundaries.TryAdd(group, []);
                if (halfEdge >= 0)
                    boundaries[group].Add(Math.Max(halfEdge, topology.Twins[halfEdge]));
                else
                    strays.Add(group);
            }
        }

        foreach (var group in strays)
            warn?.Invoke($"Lines of '{NameOf(1, group)}' are the edge of no triangle, and were left out. 'Curve In Surface' in Gmsh embeds them.");
        return boundaries;
    }

    private string NameOf(int dimension, int group) => contents.Names.GetValueOrDefault((dimension, group)) ?? group.ToString(CultureInfo.InvariantCulture);

    private NamedSets Name(string kind, int dimension, SortedDictionary<int, List<int>> groups) => new(kind, groups
        .GroupBy(group => NameOf(dimension, group.Key))
        .Select(named => KeyValuePair.Create(named.Key, named.SelectMany(group => group.Value).Distinct().Order().ToArray())));
}
