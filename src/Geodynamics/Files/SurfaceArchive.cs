namespace Geodynamics;

/// <summary>A <see cref="SurfaceHistory"/> as arrays.</summary>
internal static class SurfaceArchive
{
    public static bool HasSurface(this Archive archive) => archive.Has("surface/times");

    public static void SetSurface(this Archive archive, SurfaceHistory surface)
    {
        archive.Set("surface/times", surface.Levels.Select(level => level.Time));
        archive.Set("surface/volumes", surface.Levels.Select(level => level.Volume));
        archive.Set("surface/step", [surface.Motion.Step]);
        archive.SetField("surface/rise", surface.Motion.Rise);
        archive.SetField("surface/lag", surface.Motion.Lag);
        archive.SetField("surface/deposition", surface.Deposition);
        foreach (var (index, level) in surface.Levels.Index())
        {
            archive.SetField(Invariant($"surface/{index}/height"), level.Height);
            archive.SetField(Invariant($"surface/{index}/displacement"), level.Displacement);
        }
    }

    /// <summary>The stored surface, on a model's own mesh.</summary>
    public static SurfaceHistory GetSurface(this Archive archive, MeshMover mover)
    {
        var volumes = archive.Get<double>("surface/volumes");
        SurfaceLevel[] levels =
        [
            .. archive
                .Get<double>("surface/times")
                .Select(
                    (time, index) =>
                        new SurfaceLevel(
                            time,
                            Get(Invariant($"{index}/height")),
                            Get(Invariant($"{index}/displacement")),
                            volumes[index]
                        )
                ),
        ];
        var motion = new MeshMotion(
            mover.Displaced(levels[0].Displacement),
            Get("rise"),
            Get("lag"),
            archive.Get<double>("surface/step")[0]
        );
        return new SurfaceHistory(mover, levels, motion, Get("deposition"));

        Field Get(string name) => archive.GetField($"surface/{name}", mover.Space);
    }
}
