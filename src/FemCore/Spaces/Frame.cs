namespace FemCore;

/// <summary>
/// The chain rule at one point, between derivatives in the reference coordinates (ξ, η) and in (x, y).
/// </summary>
internal struct Frame
{
    private double xiX,
        xiY,
        etaX,
        etaY;
    private Tensor2D xiHessian,
        etaHessian;

    public Tensor2D Jacobian { get; private set; }

    public double Determinant { get; private set; }

    public readonly Tensor2D Inverse => new(xiX, xiY, etaX, etaY);

    public readonly Tensor2D XiHessian => xiHessian;

    public readonly Tensor2D EtaHessian => etaHessian;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(Tensor2D jacobian)
    {
        Jacobian = jacobian;
        Determinant = jacobian.Determinant;
        (xiX, xiY, etaX, etaY) = jacobian.Inverse;
    }

    /// <summary>The frame on a curved cell, from the second derivatives of x and y with respect to ξ and η.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(Tensor2D jacobian, Tensor2D ofX, Tensor2D ofY)
    {
        Set(jacobian);
        xiHessian = InPhysicalAxes(-xiX * ofX + -xiY * ofY);
        etaHessian = InPhysicalAxes(-etaX * ofX + -etaY * ofY);
    }

    /// <summary>Turns reference derivatives into physical ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void ToPhysical(ref Jet jet)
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
    public readonly void WeightsToReference(ref Jet weights)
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

    /// <summary>A symmetric tensor of reference derivatives, turned without regard to the bend.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly Tensor2D InPhysicalAxes(Tensor2D reference)
    {
        var alongX = reference * new Vector2D(xiX, etaX);
        var alongY = reference * new Vector2D(xiY, etaY);
        var mixed = xiX * alongY.X + etaX * alongY.Y;
        return new Tensor2D(xiX * alongX.X + etaX * alongX.Y, mixed, mixed, xiY * alongY.X + etaY * alongY.Y);
    }
}
