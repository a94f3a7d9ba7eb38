package survey

type (
	Settings = surveySettings
	Camera   = camera
)

var PhotoM = photoM
