namespace Geodynamics;

/// <summary>
/// A mesh that moves along gravity, as in an arbitrary Lagrangian–Eulerian (ALE) method. Its fields are linear ones on
/// the model's own mesh. Immutable.
/// </summary>
/// <param name="Mesh">Where it is.</param>
/// <param name="Displacement">How far it has risen.</param>
/// <param name="Rise">Its velocity against gravity.</param>
/// <param name="Lag">How far its top will lie below the material's if the flow does not move that.</param>
/// <param name="Step">What multiplies the flow's velocity to give the rest of that distance.</param>
internal sealed record MeshMotion(Mesh Mesh, Field Displacement, Field Rise, Field Lag, double Step)
{
    /// <summary>A stored motion with a given displacement.</summary>
    public static MeshMotion Read(Archive archive, string group, Layer layer, Field displacement) =>
        new(
            layer.Displaced(displacement),
            displacement,
            archive.GetField($"{group}/rise", displacement.Space),
            archive.GetField($"{group}/lag", displacement.Space),
            archive.Single<double>($"{group}/step")
        );

    /// <summary>Stores all but the displacement.</summary>
    public void Write(Archive archive, string group)
    {
        archive.SetField($"{group}/rise", Rise);
        archive.SetField($"{group}/lag", Lag);
        archive.Set($"{group}/step", [Step]);
    }
}
