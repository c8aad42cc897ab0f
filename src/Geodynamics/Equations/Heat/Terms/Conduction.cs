namespace Geodynamics;

/// <summary>∫ k ∇T·∇s. Without a conductivity, k is 1.</summary>
internal sealed class Conduction(PointValues? conductivity = null) : HeatTerm
{
    public static Conduction Of(MaterialTable table, int quadratureDegree) =>
        new(table.Column(table.Laws.Conductivity, quadratureDegree));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddTo(ref HeatCoefficients coefficients, BatchPoint point) =>
        coefficients.Conductivity += conductivity?[point] ?? 1;
}
