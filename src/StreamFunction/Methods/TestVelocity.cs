namespace StreamFunction;

/// <summary>A velocity that is smooth in each cell, with which the momentum residual is tested.</summary>
/// <param name="Value">The velocity.</param>
/// <param name="StrainRate">Its deviatoric strain rate.</param>
/// <param name="AgainstForce">What a force is multiplied by, which is the value unless a rigid motion is free.</param>
internal sealed record TestVelocity(
    Func<MeshPoint, Vector2D> Value,
    Func<MeshPoint, Deviator> StrainRate,
    Func<MeshPoint, Vector2D> AgainstForce
)
{
    public static TestVelocity Of(VectorField velocity) =>
        new(velocity.Value, point => velocity.Deviator(point), velocity.Value);
}
