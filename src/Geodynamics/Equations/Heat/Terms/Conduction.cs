namespace Geodynamics;

/// <summary>∫ ∇T·∇s, in units in which the conductivity is 1.</summary>
internal sealed class Conduction : HeatTerm
{
    public override void AddTo(ref HeatCoefficients coefficients, MeshPoint point) => coefficients.Conductivity += 1;
}
