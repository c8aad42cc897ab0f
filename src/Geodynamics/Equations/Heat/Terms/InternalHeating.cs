namespace Geodynamics;

/// <summary>∫ H s, on the right side.</summary>
internal sealed class InternalHeating(PointValues heating) : HeatTerm
{
    public override bool IsSource => true;

    public static InternalHeating? Of(MaterialTable table, int quadratureDegree) =>
        table.Column(table.Laws.Heating, quadratureDegree) is { } column ? new InternalHeating(column) : null;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddTo(ref HeatCoefficients coefficients, BatchPoint point) =>
        coefficients.Source += heating[point];
}
