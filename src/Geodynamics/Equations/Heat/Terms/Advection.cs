namespace Geodynamics;

/// <summary>∫ (u·∇T) s.</summary>
internal sealed class Advection(VectorField velocity) : HeatTerm
{
    public override void AddTo(ref HeatCoefficients coefficients, MeshPoint point) =>
        coefficients.Velocity += velocity.Value(point);
}
