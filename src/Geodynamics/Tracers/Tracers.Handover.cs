namespace Geodynamics;

// How the tracers of one model's state go on in another model.
public sealed partial class Tracers
{
    /// <summary>
    /// What another model's tracers go on as: these, on its mesh, with the values of the compositions that both know by
    /// name. Its other compositions start at the present positions. Its own tracers join them where these do not reach,
    /// or are too few for its seeding. If these have nothing that it wants, its own start afresh.
    /// </summary>
    internal Tracers CarryOver(Tracers own)
    {
        var known = Array.ConvertAll(own.carried, wanted => Array.FindIndex(carried, each => each.Name == wanted.Name));
        if (known.Length > 0 && known.Max() < 0)
            return own;

        var placed = Replace([.. Enumerable.Range(0, Count).Where(Outside(own.Mesh))], [], (_, _) => 0).On(own.Mesh);
        var kept = own.carried.Zip(known, (wanted, index) =>
            index < 0 ? Array.ConvertAll(placed.positions, wanted.InitialValue) : placed.values[index]
        );
        var carriedOver = new Tracers(placed, own.Mesh, placed.positions, placed.cells, [.. kept], own.carried)
        {
            Population = own.Population,
            Scalars = own.Scalars.SetItems(Scalars.Where(scalar => own.Scalars.ContainsKey(scalar.Key))),
        };
        return carriedOver.JoinedBy(own, own.Outside(Mesh), Array.ConvertAll(known, index => index >= 0));
    }

    /// <summary>Whether a tracer lies further outside another mesh than a wall of other cells could explain.</summary>
    private Func<int, bool> Outside(Mesh other) =>
        tracer =>
        {
            var position = positions[tracer];
            var distance = other == Mesh ? 0 : (other.Position(other.Nearest(position)) - position).Length;
            return distance > Math.Sqrt(Math.Min(Mesh.CellAreas[cells[tracer]], other.Area / other.Cells.Count)) / 4;
        };

    /// <summary>These with some of a model's own, which take the inherited values of their nearest neighbours.</summary>
    /// <param name="own">The model's tracers, with the same compositions.</param>
    /// <param name="isNew">Whether one of them lies where these have never been, so that it keeps its own values.</param>
    /// <param name="isInherited">For each composition, whether these have brought its values.</param>
    private Tracers JoinedBy(Tracers own, Func<int, bool> isNew, bool[] isInherited)
    {
        var (members, seeded) = (new CellMembers(Mesh, cells), new CellMembers(Mesh, own.cells));
        var joining = Enumerable.Range(0, own.Count).Where(isNew).ToHashSet();
        var fresh = joining.ToHashSet();

        // Tracers that have only drifted between the cells of the same seeding are not too few.
        if (own.Count - fresh.Count > Count + Count / 2)
        {
            for (var cell = 0; cell < Mesh.Cells.Count; cell++)
                joining.UnionWith(
                    Spread(seeded[cell].ToArray(), Math.Max(0, seeded[cell].Length - members[cell].Length))
                );
        }

        var starts = Paths.Where(path => path.Count > 0).Select(path => path[0].Position).ToHashSet();
        var followed = own
            .Followed.Where(path =>
                path.Tracer >= 0 && !starts.Contains(own.positions[path.Tracer]) && path.Points.IsEmpty
            )
            .ToList();
        int[] added = [.. joining.Union(followed.Select(path => path.Tracer)).Order()];
        var parents = Array.ConvertAll(added, tracer => fresh.Contains(tracer) ? -1 : Nearest(tracer));
        double[][] joined =
        [
            .. values.Select(
                (list, index) =>
                    (double[])
                        [
                            .. list,
                            .. added.Zip(parents, (tracer, parent) =>
                                isInherited[index] && parent >= 0 ? list[parent] : own.values[index][tracer]
                            ),
                        ]
            ),
        ];
        return new Tracers(
            this,
            Mesh,
            [.. positions, .. added.Select(tracer => own.positions[tracer])],
            [.. cells, .. added.Select(tracer => own.cells[tracer])],
            joined
        )
        {
            Followed =
            [
                .. Followed,
                .. followed.Select(path => (Count + Array.BinarySearch(added, path.Tracer), path.Points)),
            ],
        };

        int Nearest(int tracer) =>
            members.Around(own.cells[tracer]).MinBy(other => (positions[other] - own.positions[tracer]).LengthSquared);
    }
}
