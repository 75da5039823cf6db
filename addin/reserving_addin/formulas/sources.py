"""Sources that several families cite."""


def survey(authors: str) -> str:
    return (
        f"{authors}, as summarised in the GISG working party's report, Outstanding Claims Reserves."
    )
