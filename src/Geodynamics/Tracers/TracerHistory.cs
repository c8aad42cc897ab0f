using System.Collections.Immutable;

namespace Geodynamics;

/// <summary>A run's tracers, with their values and their paths, and their share of a checkpoint.</summary>
internal sealed record TracerHistory(Tracers Tracers) : PartState
{
    private const int PathColumns = 5;

    public override CompositionFields Compositions => Tracers.ToFields();

    /// <summary>The stored tracers. A model's own define the compositions and the bounds on their number.</summary>
    public static Tracers Read(Archive archive, Mesh mesh, Tracers own)
    {
        RequireSameCompositions(archive, own.AllCompositions);
        if (!archive.Has("tracers/cells") && !archive.Has("tracers/positions"))
            return own.On(mesh);

        var positions = archive.GetPoints("tracers/positions");
        var cells = archive.Get<int>("tracers/cells", positions.Length);
        var followed = archive.GetIndex<int>("tracers/followed", "tracers/paths");
        Archive.Require("tracers/cells", cells.All(cell => cell >= 0 && cell < mesh.Cells.Count));
        Archive.Require("tracers/followed", followed.All(tracer => tracer >= -1 && tracer < cells.Length));
        Archive.Require(
            "tracers/followed",
            followed.Index().All(path => archive.Has(Invariant($"tracers/paths/{path.Index}")))
        );
        var values = own.AllCompositions.Select(
            (_, index) => archive.Get<double>(Invariant($"tracers/values/{index}"), cells.Length)
        );
        return new Tracers(
            mesh,
            positions,
            cells,
            MassesIn(archive, mesh, cells, own),
            [.. own.AllCompositions],
            [.. values]
        )
        {
            Density = own.Density,
            Population = own.Population,
            Scalars = archive.GetScalars("tracers", own.Scalars.Keys),
            Followed = [.. followed.Select((tracer, index) => (tracer, Path(index)))],
        };

        ImmutableList<PathSample> Path(int index) =>
            [
                .. archive
                    .Get<double>(Invariant($"tracers/paths/{index}"), columns: PathColumns)
                    .Chunk(PathColumns)
                    .Select(row => new PathSample(row[0], (row[1], row[2]), row[3], row[4])),
            ];
    }

    public static void RequireSameCompositions(Archive archive, IEnumerable<Composition> compositions)
    {
        var names = archive.GetIndex<string>("tracers/names", "tracers/values");
        string[] wanted = [.. compositions.Select(composition => composition.Name)];
        var hidden = compositions.Where(each => each.Role != default).Select(each => each.Name).Intersect(names);
        if (!names.SequenceEqual(wanted))
            throw new ArgumentException(
                $"The checkpoint's tracers carry [{string.Join(", ", names.Except(hidden))}], "
                    + $"but the model's carry [{string.Join(", ", wanted.Except(hidden))}]. "
                    + "Restore into a model with the same compositions in the same order; another model can then evolve that state."
            );
    }

    public override PartState On(Mesh mesh) => new TracerHistory(Tracers.On(mesh));

    public override void Write(Archive archive)
    {
        archive.SetPoints("tracers/positions", Tracers.Positions);
        archive.Set("tracers/cells", Tracers.Cells);
        archive.Set("tracers/masses", Tracers.Masses);
        archive.Set("tracers/densities", DensitiesIn(Tracers.Mesh, Tracers));
        archive.Set("tracers/names", Tracers.AllCompositions.Select(composition => composition.Name));
        archive.SetScalars("tracers", Tracers.Scalars);
        foreach (var (index, composition) in Tracers.AllCompositions.Index())
            archive.Set(Invariant($"tracers/values/{index}"), Tracers.Values(composition));
        archive.Set("tracers/followed", Tracers.Followed.Select(path => path.Tracer));
        foreach (var (index, path) in Tracers.Paths.Index())
            archive.Set(
                Invariant($"tracers/paths/{index}"),
                path.SelectMany(at => (double[])[at.Time, at.Position.X, at.Position.Y, at.Temperature, at.Pressure]),
                PathColumns
            );
    }

    private static double[] DensitiesIn(Mesh mesh, Tracers tracers) =>
        [.. Enumerable.Range(0, mesh.Cells.Count).Select(cell => tracers.DensityAt(mesh.Geometry.Centroid(cell)))];

    /// <summary>
    /// Up to format version 3, the tracers of a cell count alike, so they share its mass. A model with another geometry
    /// or reference density weighs the stored masses anew.
    /// </summary>
    private static double[] MassesIn(Archive archive, Mesh mesh, int[] cells, Tracers own)
    {
        if (!archive.Has("tracers/masses"))
            return Tracers.SharesOfCells(mesh, cells, own.Density);

        var masses = archive.Get<double>("tracers/masses", cells.Length);
        Archive.Require("tracers/masses", masses.All(mass => mass >= 0));
        var (stored, present) = (archive.Get<double>("tracers/densities", mesh.Cells.Count), DensitiesIn(mesh, own));
        return [.. masses.Zip(cells, (mass, cell) => mass * (present[cell] / stored[cell]))];
    }
}
