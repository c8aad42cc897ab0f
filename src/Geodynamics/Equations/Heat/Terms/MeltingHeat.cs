namespace Geodynamics;

/// <summary>−∫ ρ L Γ s on the right side, for the latent heat L and the rate of melting Γ.</summary>
internal sealed class MeltingHeat(PointValues heat) : TransportTerm
{
    public override bool IsSource => true;

    public static MeltingHeat? Of(MaterialTable table, int quadratureDegree) =>
        table.Column(table.Laws.MeltingHeat, quadratureDegree) is { } column ? new MeltingHeat(column) : null;

    public override void AddTo(ref TransportCoefficients coefficients, BatchPoint point) =>
        coefficients.Source += heat[point];
}
