namespace Geodynamics;

/// <summary>∫ k ∇T·∇s. Without a conductivity, k is 1.</summary>
internal sealed class Conduction(PointValues? conductivity = null) : TransportTerm
{
    public static Conduction Of(MaterialTable table, int quadratureDegree) =>
        new(table.Column(table.Laws.Conductivity, quadratureDegree));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddTo(ref TransportCoefficients coefficients, BatchPoint point) =>
        coefficients.Conductivity += conductivity?[point] ?? 1;
}
