namespace Geodynamics;

/// <summary>A free surface at the times of a history's levels, and its share of a checkpoint. Immutable.</summary>
/// <param name="Mover">What moves the mesh, in whose space the fields are.</param>
/// <param name="Levels">The present one first.</param>
/// <param name="Motion">The present mesh, and how it moves.</param>
/// <param name="Deposition">The rate at which diffusion and the user's processes have just raised the surface.</param>
internal sealed record SurfaceHistory(MeshMover Mover, SurfaceLevel[] Levels, MeshMotion Motion, Field Deposition)
    : PartState
{
    public override MeshMotion Motion { get; } = Motion;

    /// <summary>The cells that the flow has crossed so far, if laws read what it carries.</summary>
    public double Crossed { get; init; }

    /// <summary>A surface that starts from some level, on a mesh that is at rest.</summary>
    public static SurfaceHistory From(MeshMover mover, SurfaceLevel level, Mesh mesh)
    {
        var zero = Field.Zero(level.Height.Space);
        return new SurfaceHistory(
            mover,
            [level],
            new MeshMotion(mesh, level.Displacement, Rise: zero, Lag: zero, Step: 0),
            zero
        );
    }

    /// <summary>The number of levels that a checkpoint has of a surface.</summary>
    public static int LevelsIn(Archive archive) => archive.Get<double>("surface/times").Length;

    /// <summary>The stored surface, on a model's own layer.</summary>
    public static SurfaceHistory Read(Archive archive, MeshMover mover, Layer layer)
    {
        var times = archive.Get<double>("surface/times", archive.Get<double>("history/times").Length);
        var volumes = archive.Get<double>("surface/volumes", times.Length);
        SurfaceLevel[] levels = [.. times.Select(Level)];
        var motion = MeshMotion.Read(archive, "surface", layer, levels[0].Displacement);
        return new SurfaceHistory(mover, levels, motion, Get("deposition"))
        {
            Crossed = archive.Single("surface/crossed", 0.0),
        };

        SurfaceLevel Level(double time, int index) =>
            new(time, Get(Invariant($"{index}/height")), Get(Invariant($"{index}/displacement")), volumes[index]);

        Field Get(string name) => archive.GetField($"surface/{name}", mover.Space);
    }

    public override void Write(Archive archive)
    {
        archive.Set("surface/times", Levels.Select(level => level.Time));
        archive.Set("surface/volumes", Levels.Select(level => level.Volume));
        archive.SetField("surface/deposition", Deposition);
        archive.Set("surface/crossed", [Crossed]);
        Motion.Write(archive, "surface");
        foreach (var (index, level) in Levels.Index())
        {
            archive.SetField(Invariant($"surface/{index}/height"), level.Height);
            archive.SetField(Invariant($"surface/{index}/displacement"), level.Displacement);
        }
    }
}

/// <summary>A free surface at one time. Its fields are linear ones on the model's own mesh.</summary>
/// <param name="Time">The time.</param>
/// <param name="Height">How far the surface has risen. It is zero at all other nodes.</param>
/// <param name="Displacement">How far each vertex has risen. On the surface it was a prediction of the height.</param>
/// <param name="Volume">What has entered the domain, plus its first volume.</param>
internal sealed record SurfaceLevel(double Time, Field Height, Field Displacement, double Volume);
