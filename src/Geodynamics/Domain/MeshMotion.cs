namespace Geodynamics;

/// <summary>
/// A mesh that has moved with a free surface. Its fields are linear ones on the model's own mesh. Immutable.
/// </summary>
/// <param name="Mesh">Where it is.</param>
/// <param name="Rise">Its velocity against gravity.</param>
/// <param name="Lag">How far the surface will lie above the mesh if the flow does not move it.</param>
/// <param name="Step">What multiplies the flow's velocity to give the rest of that distance.</param>
internal sealed record MeshMotion(Mesh Mesh, Field Rise, Field Lag, double Step);
