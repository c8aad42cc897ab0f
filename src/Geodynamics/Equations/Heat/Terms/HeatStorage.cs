namespace Geodynamics;

/// <summary>∫ (∂T/∂t) s, by a difference formula whose earlier temperatures are a source.</summary>
internal sealed class HeatStorage(TimeDerivative derivative) : HeatTerm
{
    public static HeatStorage? Of(TimeDerivative derivative) =>
        derivative.Storage == 0 ? null : new HeatStorage(derivative);

    public override void AddTo(ref HeatCoefficients coefficients, MeshPoint point)
    {
        coefficients.Storage += derivative.Storage;
        coefficients.Source += derivative.Past?.Value(point) ?? 0;
    }
}
