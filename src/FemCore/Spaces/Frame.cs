namespace FemCore;

/// <summary>
/// The chain rule at one point, between derivatives in the reference coordinates (ξ, η) and in (x, y).
/// </summary>
internal readonly record struct Frame(Tensor2D Inverse, Tensor2D XiHessian, Tensor2D EtaHessian)
{
    /// <summary>Turns reference derivatives into physical ones.</summary>
    public Jet ToPhysical(in Jet jet)
    {
        var gradient = Inverse.Transpose * jet.Gradient;
        var hessian = Inverse.Transpose * jet.Hessian * Inverse + jet.X * XiHessian + jet.Y * EtaHessian;
        return Jet.Of(jet.Value, gradient, hessian.XX, hessian.XY, hessian.YY);
    }

    /// <summary>
    /// Turns weights on physical derivatives into the weights on reference derivatives that give the same sum.
    /// </summary>
    public Jet WeightsToReference(in Jet weights)
    {
        // The weight XY stands for both mixed derivatives.
        var physical = new Tensor2D(weights.XX, 0.5 * weights.XY, 0.5 * weights.XY, weights.YY);
        var first = Inverse * weights.Gradient + (physical.Contract(XiHessian), physical.Contract(EtaHessian));
        var second = Inverse * physical * Inverse.Transpose;
        return Jet.Of(weights.Value, first, second.XX, 2 * second.XY, second.YY);
    }
}
