namespace FemCore;

/// <summary>
/// The chain rule at one point, between derivatives in the reference coordinates (ξ, η) and in (x, y).
/// </summary>
internal readonly struct Frame(Tensor2D inverse, Tensor2D xiHessian, Tensor2D etaHessian)
{
    private readonly double xiX = inverse.XX,
        xiY = inverse.XY,
        etaX = inverse.YX,
        etaY = inverse.YY;

    public Tensor2D Inverse => new(xiX, xiY, etaX, etaY);

    /// <summary>Turns reference derivatives into physical ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ToPhysical(ref Jet jet)
    {
        var alongXi = jet.X;
        var alongEta = jet.Y;
        jet.X = alongXi * xiX + alongEta * etaX;
        jet.Y = alongXi * xiY + alongEta * etaY;
        var xiRowX = jet.XX * xiX + jet.XY * etaX;
        var xiRowY = jet.XX * xiY + jet.XY * etaY;
        var etaRowX = jet.XY * xiX + jet.YY * etaX;
        var etaRowY = jet.XY * xiY + jet.YY * etaY;
        jet.XX = xiX * xiRowX + etaX * etaRowX;
        jet.XY = xiX * xiRowY + etaX * etaRowY;
        jet.YY = xiY * xiRowY + etaY * etaRowY;
        jet.XX += alongXi * xiHessian.XX + alongEta * etaHessian.XX;
        jet.XY += alongXi * xiHessian.XY + alongEta * etaHessian.XY;
        jet.YY += alongXi * xiHessian.YY + alongEta * etaHessian.YY;
    }

    /// <summary>
    /// Turns weights on physical derivatives into the weights on reference derivatives that give the same sum.
    /// </summary>
    public void WeightsToReference(ref Jet weights)
    {
        var x = weights.X;
        var y = weights.Y;
        var xx = weights.XX;
        var xy = 0.5 * weights.XY;
        var yy = weights.YY;
        weights.X = x * xiX + y * xiY + xx * xiHessian.XX + 2 * xy * xiHessian.XY + yy * xiHessian.YY;
        weights.Y = x * etaX + y * etaY + xx * etaHessian.XX + 2 * xy * etaHessian.XY + yy * etaHessian.YY;
        var xiRowX = xx * xiX + xy * xiY;
        var xiRowY = xy * xiX + yy * xiY;
        weights.XX = xiRowX * xiX + xiRowY * xiY;
        weights.XY = 2 * (xiRowX * etaX + xiRowY * etaY);
        weights.YY = (xx * etaX + xy * etaY) * etaX + (xy * etaX + yy * etaY) * etaY;
    }
}
