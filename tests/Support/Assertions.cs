namespace Support;

internal static class Assertions
{
    public static void ShouldBeWithin(this double actual, double relative, double of) =>
        actual.Should().BeApproximately(of, relative * Math.Abs(of));

    /// <summary>
    /// Checks that code throws, with a message that matches a pattern in which * stands for anything.
    /// </summary>
    public static TException Refuses<TException>(Func<object?> code, string message)
        where TException : Exception => code.Should().Throw<TException>().WithMessage(message).Which;

    /// <summary>Checks that two fields differ at no dof by more than a share of the second one's size.</summary>
    public static void ShouldBeWithin(this Field actual, double relative, Field of) =>
        (actual.TransferTo(of.Space) - of).Size().Should().BeLessThanOrEqualTo(relative * of.Size());

    private static double Size(this Field field) => Math.Max(field.Maximum, -field.Minimum);
}
