namespace FemCore;

/// <summary>The chain rule at one point, between derivatives in the reference coordinates (ξ, η) and in (x, y).</summary>
internal readonly struct Frame
{
    public readonly Tensor2D Jacobian;
    public readonly double Determinant;

    private readonly double xiX, xiY, etaX, etaY;
    private readonly Tensor2D xiHessian, etaHessian;

    public Frame(Tensor2D jacobian)
    {
        (Jacobian, Determinant) = (jacobian, jacobian.Determinant);
        (xiX, xiY, etaX, etaY) = jacobian.Inverse;
    }

    /// <summary>The frame on a curved cell, from the second derivatives of x and y with respect to ξ and η.</summary>
    public Frame(Tensor2D jacobian, Tensor2D ofX, Tensor2D ofY)
        : this(jacobian)
    {
        var inverse = new Tensor2D(xiX, xiY, etaX, etaY);
        var (x, y) = (inverse.Transpose * ofX * inverse, inverse.Transpose * ofY * inverse);
        (xiHessian, etaHessian) = (-xiX * x - xiY * y, -etaX * x - etaY * y);
    }

    /// <summary><see cref="ToPhysical"/> for all points of a straight cell.</summary>
    public JetMap DerivativeMap => new(new(xiX, etaX, xiY, etaY), isForWeights: false);

    /// <summary><see cref="WeightsToReference"/> for all points of a straight cell.</summary>
    public JetMap WeightMap => new(new(xiX, xiY, etaX, etaY), isForWeights: true);

    /// <summary>Turns reference derivatives into physical ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ToPhysical(ref Jet jet, bool withHessian)
    {
        var (alongXi, alongEta) = (jet.X, jet.Y);
        (jet.X, jet.Y) = (alongXi * xiX + alongEta * etaX, alongXi * xiY + alongEta * etaY);
        if (!withHessian)
            return;
        var (xiRowX, xiRowY) = (jet.XX * xiX + jet.XY * etaX, jet.XX * xiY + jet.XY * etaY);
        var (etaRowX, etaRowY) = (jet.XY * xiX + jet.YY * etaX, jet.XY * xiY + jet.YY * etaY);
        jet.XX = xiX * xiRowX + etaX * etaRowX;
        jet.XY = xiX * xiRowY + etaX * etaRowY;
        jet.YY = xiY * xiRowY + etaY * etaRowY;
        jet.XX += alongXi * xiHessian.XX + alongEta * etaHessian.XX;
        jet.XY += alongXi * xiHessian.XY + alongEta * etaHessian.XY;
        jet.YY += alongXi * xiHessian.YY + alongEta * etaHessian.YY;
    }

    /// <summary>Turns weights on physical derivatives into the weights on reference derivatives that give the same sum.</summary>
    public void WeightsToReference(ref Jet weights)
    {
        (weights.X, weights.Y) = GradientWeights(weights, isCurved: true);
        (weights.XX, weights.XY, weights.YY) = HessianWeights(weights);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Xi, double Eta) GradientWeights(in Jet weights, bool isCurved)
    {
        var (xi, eta) = (weights.X * xiX + weights.Y * xiY, weights.X * etaX + weights.Y * etaY);
        if (!isCurved)
            return (xi, eta);
        return (
            xi + weights.XX * xiHessian.XX + weights.XY * xiHessian.XY + weights.YY * xiHessian.YY,
            eta + weights.XX * etaHessian.XX + weights.XY * etaHessian.XY + weights.YY * etaHessian.YY);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double XiXi, double XiEta, double EtaEta) HessianWeights(in Jet weights)
    {
        var (xx, xy, yy) = (weights.XX, 0.5 * weights.XY, weights.YY);
        var (xiRowX, xiRowY) = (xx * xiX + xy * xiY, xy * xiX + yy * xiY);
        return (xiRowX * xiX + xiRowY * xiY, 2 * (xiRowX * etaX + xiRowY * etaY), (xx * etaX + xy * etaY) * etaX + (xy * etaX + yy * etaY) * etaY);
    }
}
