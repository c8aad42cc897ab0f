using System.Collections.Immutable;

namespace Geodynamics;

/// <summary>Tracers, their values and their paths as arrays.</summary>
internal static class TracerArchive
{
    private const int PathColumns = 5;

    public static void SetTracers(this Archive archive, Tracers tracers)
    {
        archive.SetPoints("tracers/positions", tracers.Positions);
        archive.Set("tracers/cells", tracers.Cells);
        archive.Set("tracers/names", tracers.Compositions.Select(composition => composition.Name));
        archive.SetElasticStep("tracers", tracers.ElasticStep);
        foreach (var (index, composition) in tracers.Compositions.Index())
            archive.Set(Invariant($"tracers/values/{index}"), tracers.Values(composition));
        archive.Set("tracers/followed", tracers.Followed.Select(path => path.Tracer));
        foreach (var (index, path) in tracers.Paths.Index())
            archive.Set(
                Invariant($"tracers/paths/{index}"),
                path.SelectMany(at => (double[])[at.Time, at.Position.X, at.Position.Y, at.Temperature, at.Pressure]),
                PathColumns
            );
    }

    /// <summary>The model's own tracers define the compositions and the bounds on their number.</summary>
    public static Tracers? GetTracers(this Archive archive, Mesh mesh, Tracers? own)
    {
        var names = archive.Get<string>("tracers/names");
        Composition[] compositions = [.. own?.Compositions ?? []];
        var wanted = Array.ConvertAll(compositions, composition => composition.Name);
        if (!names.SequenceEqual(wanted))
        {
            throw new ArgumentException(
                $"The checkpoint's tracers carry [{string.Join(", ", names)}], "
                    + $"but the model's carry [{string.Join(", ", wanted)}]. "
                    + "Restore into a model with the same compositions; another model can then evolve that state."
            );
        }

        if (!archive.Has("tracers/cells"))
            return own?.On(mesh);
        var values = names.Select((_, index) => archive.Get<double>(Invariant($"tracers/values/{index}")));
        return new Tracers(
            mesh,
            archive.GetPoints("tracers/positions"),
            archive.Get<int>("tracers/cells"),
            compositions,
            [.. values]
        )
        {
            Population = own?.Population,
            ElasticStep = archive.GetElasticStep("tracers"),
            Followed = [.. archive.Get<int>("tracers/followed").Select((tracer, index) => (tracer, Path(index)))],
        };

        ImmutableList<PathSample> Path(int index) =>
            [
                .. archive
                    .Get<double>(Invariant($"tracers/paths/{index}"))
                    .Chunk(PathColumns)
                    .Select(row => new PathSample(row[0], (row[1], row[2]), row[3], row[4])),
            ];
    }

    public static void SetElasticStep(this Archive archive, string group, double step) =>
        archive.Set($"{group}/elastic_step", double.IsFinite(step) ? [step] : Array.Empty<double>());

    public static double GetElasticStep(this Archive archive, string group) =>
        archive.Get<double>($"{group}/elastic_step").FirstOrDefault(double.PositiveInfinity);
}
