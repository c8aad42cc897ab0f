using System.Globalization;

namespace FemCore;

/// <summary>Makes a mesh of what an MSH file says.</summary>
internal sealed class MshMeshBuilder(MshContents contents, MshScanner scanner, Action<string>? warn)
{
    private int[] vertexOfNode = [];
    private Vector2D[] points = [];

    public Mesh Build()
    {
        if (contents.Faces.Count == 0)
        {
            throw scanner.ErrorInWholeFile(
                "there are no triangles. Once any physical group exists, "
                    + "Gmsh saves only the elements in one, so add a Physical Surface, and mesh with gmsh -2"
            );
        }

        points = ProjectToPlane();

        // Version 2.2 repeats a cell for each group that it is in. Looking for repeats is slow, so it waits until cells
        // overlap.
        for (var mergeRepeats = false; ; mergeRepeats = true)
        {
            var cells = new MshTriangulation(contents.Faces, points, mergeRepeats);
            try
            {
                var mesh = Curve(Connect(cells.Corners), cells.Faces);
                return mesh.WithNames(
                    Name("boundary", 1, FindBoundaries(mesh.Topology)),
                    Name("region", 2, cells.Regions)
                );
            }
            catch (InvalidCellException exception)
            {
                if (!mergeRepeats)
                    continue;
                var (tag, position) = contents.Faces.Find(cells.Faces[exception.Cell]);
                throw scanner.Error(Invariant($"element {tag} {exception.Fault}"), position);
            }
        }
    }

    /// <summary>Drops the coordinate that is constant over the cells.</summary>
    private Vector2D[] ProjectToPlane()
    {
        var plan = Box.Empty;
        var elevation = Box.Empty;
        var isUsed = new bool[contents.Nodes.Count];
        foreach (var node in contents.Faces.AllNodes)
            isUsed[node] = true;
        for (var node = 0; node < isUsed.Length; node++)
        {
            var (x, y, z) = contents.Nodes[node];
            if (isUsed[node])
            {
                plan = plan.Union(new Box((x, y), (x, y)));
                elevation = elevation.Union(new Box((x, z), (x, z)));
            }
        }

        var flat =
            1e-9 * Math.Max(plan.Size.Length, elevation.Size.Y) + 1e-15 * (plan.Lower.Length + elevation.Lower.Length);
        if (elevation.Size.Y > flat && plan.Size.Y > flat && plan.Size.X > flat)
        {
            throw scanner.ErrorInWholeFile(
                Invariant($"the surface does not lie in a coordinate plane: it spans {plan.Size.X:G3}, ")
                    + Invariant($"{plan.Size.Y:G3} and {elevation.Size.Y:G3} along x, y and z")
            );
        }

        var projected = GC.AllocateUninitializedArray<Vector2D>(isUsed.Length);
        for (var node = 0; node < projected.Length; node++)
        {
            var (x, y, z) = contents.Nodes[node];
            projected[node] =
                elevation.Size.Y <= flat ? (x, y)
                : plan.Size.Y <= flat ? (x, z)
                : (y, z);
        }

        return projected;
    }

    /// <summary>Makes vertices of the nodes that are corners, and renumbers the corners in place.</summary>
    private Mesh Connect(int[] corners)
    {
        vertexOfNode = new int[points.Length];
        foreach (var node in corners)
            vertexOfNode[node] = 1;
        var used = vertexOfNode.AsSpan().Count(1);
        var count = 0;
        var vertices = used == points.Length ? points : GC.AllocateUninitializedArray<Vector2D>(used);
        for (var node = 0; node < points.Length; node++)
        {
            if ((vertexOfNode[node] = vertexOfNode[node] == 0 ? -1 : count++) >= 0)
                vertices[count - 1] = points[node];
        }

        foreach (ref var corner in corners.AsSpan(0, count < points.Length ? corners.Length : 0))
            corner = vertexOfNode[corner];
        return Mesh.Adopt(vertices, corners);
    }

    private Mesh Curve(Mesh straight, List<int> faceOfCell)
    {
        var faces = contents.Faces;
        var run = 0;
        return faces.Runs.Max(each => each.Type.Order) is var order and > 1
            ? straight.WithCurvedCells(
                order,
                straight.Cells.SelectMany((cell, index) => Describe(cell, faceOfCell[index]).Nodes(order))
            )
            : straight;

        // The cells come in the order of their faces.
        MshCurvedCell Describe((int A, int B, int C) cell, int face)
        {
            while (face >= faces.Runs[run].End)
                run++;
            var nodes = faces.NodesOf(faces.Runs[run], face).ToArray();
            var corners = Array.ConvertAll([cell.A, cell.B, cell.C], vertex =>
                Array.FindIndex(nodes, node => vertexOfNode[node] == vertex)
            );
            return new MshCurvedCell(faces.Runs[run].Type, Array.ConvertAll(nodes, node => points[node]), corners);
        }
    }

    private SortedDictionary<int, List<int>> FindBoundaries(Topology topology)
    {
        var boundaries = new SortedDictionary<int, List<int>>();
        var strays = new SortedSet<int>();
        foreach (var run in contents.Lines.Runs)
        {
            for (var line = run.First; line < run.End; line++)
            {
                var ends = contents.Lines.NodesOf(run, line);
                var halfEdge = topology.FindEdge(vertexOfNode[ends[0]], vertexOfNode[ends[1]]);
                foreach (var group in run.Groups)
                {
                    boundaries.TryAdd(group, []);
                    if (halfEdge >= 0)
                        boundaries[group].Add(halfEdge);
                    else
                        strays.Add(group);
                }
            }
        }

        foreach (var group in strays)
            warn?.Invoke(
                $"Lines of '{NameOf(1, group)}' are the edge of no triangle, and were left out. "
                    + "'Curve In Surface' in Gmsh embeds them."
            );
        return boundaries;
    }

    private string NameOf(int dimension, int group) =>
        contents.Names.GetValueOrDefault((dimension, group)) ?? group.ToString(CultureInfo.InvariantCulture);

    private NamedSets Name(string kind, int dimension, SortedDictionary<int, List<int>> groups)
    {
        // Groups that share a name are one set.
        var members = new OrderedDictionary<string, List<int>>();
        foreach (var (group, own) in groups)
        {
            if (!members.TryAdd(NameOf(dimension, group), own))
                members[NameOf(dimension, group)].AddRange(own);
        }

        return members.Aggregate(new NamedSets(kind), (sets, named) => sets.With(named.Key, named.Value));
    }
}
