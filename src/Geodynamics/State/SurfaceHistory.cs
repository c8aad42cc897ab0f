namespace Geodynamics;

/// <summary>A free surface at the times of a history's levels. Immutable.</summary>
/// <param name="Mover">What moves the mesh, in whose space the fields are.</param>
/// <param name="Levels">The present one first.</param>
/// <param name="Motion">The present mesh, and how it moves.</param>
/// <param name="Deposition">The rate at which diffusion and the user's processes have just raised the surface.</param>
internal sealed record SurfaceHistory(MeshMover Mover, SurfaceLevel[] Levels, MeshMotion Motion, Field Deposition)
{
    /// <summary>A surface that starts from some level, on a mesh that is at rest.</summary>
    public static SurfaceHistory From(MeshMover mover, SurfaceLevel level, Mesh mesh)
    {
        var zero = Field.Zero(level.Height.Space);
        return new SurfaceHistory(mover, [level], new MeshMotion(mesh, Rise: zero, Lag: zero, Step: 0), zero);
    }
}

/// <summary>A free surface at one time. Its fields are linear ones on the model's own mesh.</summary>
/// <param name="Time">The time.</param>
/// <param name="Height">How far the surface has risen. It is zero at all other nodes.</param>
/// <param name="Displacement">How far each vertex has risen. On the surface it was a prediction of the height.</param>
/// <param name="Volume">What has entered the domain, plus its first volume.</param>
internal sealed record SurfaceLevel(double Time, Field Height, Field Displacement, double Volume);
