namespace Geodynamics;

// How the tracers of one model's state go on in another model.
public sealed partial class Tracers
{
    // Two meshes of one curved domain differ by less than these shares of its area and of its size.
    private const double SameArea = 0.01;
    private const double SameCentre = 1e-3;

    /// <summary>The tracers with which the model of their run starts, or null outside a run.</summary>
    internal Tracers? Source { get; private init; }

    private IReadOnlyList<Vector2D>? Seeds => Source?.Positions;

    /// <summary>These as the tracers of a run whose model has some as its own.</summary>
    internal Tracers SeededAs(Tracers own) =>
        new(this, Mesh, positions, cells, values) { Source = own, IsEdited = false };

    /// <summary>
    /// What another model's tracers go on as: these, on its mesh, with the values of the compositions that both know by
    /// name. Its other compositions start at the present positions. Its own tracers join them where these do not reach,
    /// or are too few for its seeding. If it has another seeding and none of these compositions, its own start afresh,
    /// and only the paths that it follows too go on. If its own were made from these, they are an edit, and take their place.
    /// </summary>
    /// <param name="own">Its tracers, on its mesh and with their seeds.</param>
    internal Tracers CarryOver(Tracers own)
    {
        var known = Array.ConvertAll(own.carried, wanted => Array.FindIndex(carried, each => each.Name == wanted.Name));
        var isUnrelated = known.Length > 0 && known.Max() < 0 && Seeds?.SequenceEqual(own.Seeds!) != true;
        if (isUnrelated)
            return own.WithPathsOf(this);
        if (own.AreAnEditOf(this))
            return own.WithHiddenOf(On(own.Mesh));

        var placed = Dropping(Outside(own.Mesh)).On(own.Mesh).WeighedBy(own.Density);
        var kept = own.carried.Zip(known, (wanted, index) =>
            index < 0 ? Array.ConvertAll(placed.positions, wanted.InitialValue) : placed.values[index]
        );
        var carriedOver = new Tracers(placed, own.Mesh, placed.positions, placed.cells, [.. kept], own.carried)
        {
            Population = own.Population,
            Source = own.Source,
            Scalars = own.Scalars.SetItems(Scalars.Where(scalar => own.Scalars.ContainsKey(scalar.Key))),
        };
        var lacking = carriedOver.Lacking(own, isNew: own.Outside(Mesh));
        var joining = own.Dropping(tracer => !lacking.Contains(tracer));
        var parents = joining.ParentsAmong(carriedOver, isNew: joining.Outside(Mesh));
        var inherited = joining.Inheriting(
            carriedOver,
            [.. own.carried.Where((_, index) => known[index] >= 0)],
            parents
        );

        // One that joins among these is split from its parent, so no mass is made. A followed one only watches.
        double[] shared = [.. carriedOver.masses];
        var splits = Enumerable
            .Range(0, parents.Length)
            .Where(tracer => parents[tracer] >= 0 && joining.masses[tracer] > 0)
            .ToList();
        foreach (var (parent, children) in splits.CountBy(tracer => parents[tracer]))
            shared[parent] /= children + 1;
        double[] joiningMasses = [.. joining.masses];
        splits.ForEach(tracer => joiningMasses[tracer] = shared[parents[tracer]]);
        return carriedOver.Weighing(shared).JoinedBy(inherited.Weighing(joiningMasses));
    }

    /// <summary>Whether a model's own tracers were made from those of a run, by an edit or at their very positions.</summary>
    private bool AreAnEditOf(Tracers run)
    {
        if (Source!.IsEdited)
            return run.Source != Source;
        if (run.Seeds?.SequenceEqual(Seeds!) == true)
            return false;
        var moved = run.positions.Except(run.Seeds ?? []).ToHashSet();
        return 2 * positions.Count(moved.Contains) > Count;
    }

    /// <summary>These with what a model keeps for itself on the nearest of some others, such as their stress.</summary>
    private Tracers WithHiddenOf(Tracers others)
    {
        Composition[] shared = [.. carried.Where(composition => composition.IsHidden).Intersect(others.carried)];
        var inherited = shared.Length == 0 ? this : Inheriting(others, shared, ParentsAmong(others, isNew: _ => false));
        return new Tracers(inherited, Mesh, positions, cells, inherited.values)
        {
            Scalars = Scalars.SetItems(others.Scalars.Where(scalar => Scalars.ContainsKey(scalar.Key))),
        };
    }

    /// <summary>These with each followed tracer at the end of another run's path from the same place, if there is one.</summary>
    private Tracers WithPathsOf(Tracers earlier)
    {
        var (moved, movedCells, paths) = (positions.ToArray(), cells.ToArray(), Followed.ToArray());
        var changed = Array.ConvertAll(values, list => list.ToArray());
        var isOutside = earlier.Outside(Mesh);
        foreach (var (index, (tracer, _)) in Followed.Index().Where(path => path.Item.Tracer >= 0))
        {
            var (other, points) = Array.Find(earlier.Followed, path =>
                path.Points is [var first, ..] && first.Position == positions[tracer]
            );
            if (points is null || other < 0 || isOutside(other))
                continue;

            var place = Mesh.Nearest(earlier.positions[other]);
            (moved[tracer], movedCells[tracer]) = (Mesh.Position(place), place.Cell);
            paths[index] = (tracer, points);
            foreach (var (list, composition) in changed.Zip(carried))
                list[tracer] = composition.InitialValue(moved[tracer]);
        }

        return new Tracers(this, Mesh, moved, movedCells, changed) { Followed = paths };
    }

    /// <summary>Whether a tracer lies further outside another mesh than a wall of other cells could explain.</summary>
    private Func<int, bool> Outside(Mesh other)
    {
        if (other == Mesh)
            return _ => false;
        var isSameDomain =
            Math.Abs(other.Area / Mesh.Area - 1) < SameArea
            && (CentreOf(other) - CentreOf(Mesh)).Length < SameCentre * Math.Sqrt(Mesh.Area);
        return tracer =>
        {
            var distance = (other.Position(other.Nearest(positions[tracer])) - positions[tracer]).Length;
            var cell = Math.Sqrt(Math.Min(Mesh.CellAreas[cells[tracer]], other.Area / other.Cells.Count));
            return distance > (isSameDomain ? cell / 4 : FieldMeasures.RoundOffRange * cell);
        };

        static Vector2D CentreOf(Mesh mesh) =>
            new Vector2D(mesh.Integrate(2, point => point.X), mesh.Integrate(2, point => point.Y)) / mesh.Area;
    }

    private Tracers Dropping(Func<int, bool> isDropped) =>
        Replace([.. Enumerable.Range(0, Count).Where(isDropped)], [], (_, _) => 0);

    /// <summary>Those of a model's own tracers that these cannot stand for.</summary>
    /// <param name="own">The model's tracers, on the same mesh.</param>
    /// <param name="isNew">Whether one of them lies where these have never been.</param>
    private HashSet<int> Lacking(Tracers own, Func<int, bool> isNew)
    {
        var lacking = Enumerable.Range(0, own.Count).Where(isNew).ToHashSet();

        // Tracers that have only drifted between the cells of the same seeding are not too few.
        if (own.Count - lacking.Count > Count + Count / 2)
        {
            var (members, seeded) = (new CellMembers(Mesh, cells), new CellMembers(Mesh, own.cells));
            for (var cell = 0; cell < Mesh.Cells.Count; cell++)
                lacking.UnionWith(
                    Spread(seeded[cell].ToArray(), Math.Max(0, seeded[cell].Length - members[cell].Length))
                );
        }

        // A path that has begun at the same place goes on, and is not begun again.
        var starts = Paths.Where(path => path.Count > 0).Select(path => path[0].Position).ToHashSet();
        var unbegun = own.Followed.Where(path => path.Points.IsEmpty).Select(path => path.Tracer).ToList();
        lacking.UnionWith(unbegun);
        lacking.ExceptWith(
            own.Followed.Select(path => path.Tracer)
                .Except(unbegun.Where(tracer => !starts.Contains(own.positions[tracer])))
        );
        return lacking;
    }

    /// <summary>For each of these, the one of some others whose mass reaches its place, or −1 where none has been.</summary>
    private int[] ParentsAmong(Tracers others, Func<int, bool> isNew)
    {
        var members = new CellMembers(Mesh, others.cells);
        return
        [
            .. Enumerable
                .Range(0, Count)
                .Select(tracer =>
                    isNew(tracer) ? -1 : others.ParentAt(positions[tracer], members.Around(cells[tracer]))
                ),
        ];
    }

    /// <summary>These with their parents' values of some compositions.</summary>
    private Tracers Inheriting(Tracers others, Composition[] inherited, int[] parents)
    {
        return With(inherited.Select(composition => (composition, Inherit(IndexOf(composition)))));

        double[] Inherit(int index) =>
            [
                .. parents.Zip(values[index], (parent, own) =>
                    parent < 0 ? own : others.values[others.IndexOf(carried[index])][parent]
                ),
            ];
    }
}
